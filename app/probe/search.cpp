#include "app/probe/search.hpp"

#include <algorithm>

#include "app/probe/raw_line.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::app {
namespace {

constexpr Duration sweep_step = 20ms;
constexpr Duration sweep_end = 400ms;
// Time for a telnet greeting to arrive before the first read, so that it is not counted as garbage. A
// greeting comes once, whereas real garbage follows every read.
constexpr Duration time_for_greeting = 100ms;

struct Attempt {
  protocol::BaudAndId baud_and_id;
  Duration timeout;
};

std::vector<Attempt> plan_attempts(const driver::Settings& settings) {
  const auto bauds = settings.bauds_to_try();
  std::vector<Attempt> attempts;
  for (const int baud : bauds) {
    const auto timeout =
        baud == bauds.front() ? settings.timeout : std::min<Duration>(settings.timeout, 600ms);
    attempts.push_back({{baud, settings.monitor_id.value_or(1)}, timeout});
    attempts.push_back({{baud, settings.monitor_id.value_or(0)}, timeout});
  }
  if (settings.monitor_id) return attempts;
  for (const int baud : bauds) {
    const int last = baud == bauds.front() ? 255 : 40;
    for (int id = 2; id <= last; ++id)
      attempts.push_back({{baud, static_cast<std::uint8_t>(id)}, id == last ? sweep_end : sweep_step});
  }
  return attempts;
}

NotFound explain_unreachable(const driver::Settings& settings, const std::string& cause) {
  NotFound failure{"unreachable", fmt::format("{} can't be opened: {}{}", settings.address.text(), cause,
                                              cause.ends_with('?') ? "" : ".")};
  if (settings.address.is_serial()) return failure;
  if (cause.find("refused") != std::string::npos) {
    failure.likely_causes = {
        "A network setting: control over LAN is off in the display's menu, or the port is not the display's "
        "23.",
        "Another controller holds the only connection that the display or converter allows."};
  } else {
    failure.likely_causes = {"A network setting: the address is wrong, or DHCP has changed it.",
                             "The network cable is out.",
                             "The display is in standby with its network off: turn it on by hand."};
  }
  return failure;
}

NotFound explain_no_reply(const RawLine& line, bool garbage) {
  const std::string standby =
      "The display is in standby, and its power saving setting is not Wake on All: turn it on by hand.";
  if (garbage) {
    return {"garbage",
            "Bytes come back, but they are garbage and not replies.",
            {"The baud rate: the display and the converter or port must agree, at 8N1.",
             "Another kind of device is at this address.", "The cable has a bad ground, or is too long."}};
  }
  if (line.dialect().echoes) {
    return {
        "echo",
        "Each request comes back as an echo, and no display answers.",
        {"The cable or adapter is looped back, or the converter echoes and nothing is behind it.", standby}};
  }
  if (line.hung_up()) {
    return {"hang-up",
            "The connection opens, and is closed again with no reply.",
            {"Another controller holds the only connection that the display or converter allows."}};
  }
  return {"silence",
          "The link is open, but there is only silence.",
          {standby, "The cable: it must be straight through (pins 2, 3 and 5), not a null modem.",
           "Behind a converter, its baud rate differs from the display's, which is 19200 by default."}};
}

}  // namespace

Expected<FoundDisplay, NotFound> search_for_display(const driver::Settings& settings,
                                                    const Progress& progress) {
  RawLine line(settings);
  if (const auto cause = line.wait_until_open(); !cause.empty())
    return tl::unexpected(explain_unreachable(settings, cause));
  line.wait(time_for_greeting);

  const auto& power = protocol::common_profile()->power();
  const auto attempts = plan_attempts(settings);
  int noisy_reads = 0;
  for (std::size_t i = 0; i < attempts.size() && (i < 4 || !line.hung_up()); ++i) {
    progress(i + 1, attempts.size());
    const auto noise = line.dialect().noise;
    auto baud_and_id = attempts[i].baud_and_id;
    const auto reply = line.read(power, baud_and_id, attempts[i].timeout);
    noisy_reads += line.dialect().noise > noise ? 1 : 0;
    if (!reply) continue;
    // This may be a late reply to a read with an earlier monitor id, so the id is confirmed by another read.
    for (const auto id : {settings.monitor_id.value_or(i == 0 ? baud_and_id.monitor_id : reply->monitor_id),
                          baud_and_id.monitor_id}) {
      line.wait(200ms);
      if (line.read(power, {baud_and_id.baud, id}, settings.timeout))
        return FoundDisplay{{baud_and_id.baud, id}, line.dialect(), reply->data[0] != 0};
    }
  }
  return tl::unexpected(explain_no_reply(line, noisy_reads > 1));
}

}  // namespace planar::app
