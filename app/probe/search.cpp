#include "app/probe/search.hpp"

#include <algorithm>
#include <thread>

#include "app/probe/raw_line.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::app {
namespace {

constexpr Duration sweep_end = 400ms;
// Time for a telnet greeting to arrive before the first read, so that it is not counted as garbage. A
// greeting comes once, whereas real garbage follows every read.
constexpr Duration time_for_greeting = 100ms;

enum class MonitorIds { usual, all_unless_it_talks, all };

struct Attempt {
  protocol::BaudAndId baud_and_id;
  Duration timeout;
};

std::vector<Attempt> plan_attempts(const driver::Settings& settings, MonitorIds ids) {
  const auto bauds = settings.bauds_to_try();
  std::vector<Attempt> attempts;
  for (const int baud : bauds) {
    const auto timeout =
        baud == bauds.front() ? settings.timeout : std::min<Duration>(settings.timeout, 600ms);
    attempts.push_back({{baud, settings.monitor_id.value_or(1)}, timeout});
    attempts.push_back({{baud, settings.monitor_id.value_or(0)}, timeout});
  }
  if (settings.monitor_id || ids == MonitorIds::usual) return attempts;
  for (const int baud : bauds) {
    const int last = baud == bauds.front() ? 255 : 40;
    for (int id = 2; id <= last; ++id)
      attempts.push_back({{baud, static_cast<std::uint8_t>(id)}, id == last ? sweep_end : sweep_step});
  }
  return attempts;
}

Expected<FoundDisplay, NotFound> try_each(RawLine& line, const driver::Settings& settings, MonitorIds ids,
                                          const Progress& progress) {
  const auto& power = protocol::common_profile()->power();
  const auto attempts = plan_attempts(settings, ids);
  int noisy_reads = 0;
  for (std::size_t i = 0; i < attempts.size() && (i < 4 || !line.hung_up()); ++i) {
    const bool talks = !settings.address.is_serial() && (noisy_reads > 1 || !line.words().empty());
    if (ids == MonitorIds::all_unless_it_talks && talks && attempts[i].baud_and_id.monitor_id > 1) break;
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
        return FoundDisplay{
            {baud_and_id.baud, id}, line.dialect(), reply->data[0] != 0, settings.address, line.warning()};
    }
  }
  return tl::unexpected(explain_no_reply(settings.address, line, noisy_reads > 1));
}

// Closes any earlier link first. One that connects and is then hung up on counts as opened.
Expected<void, NotFound> open(std::optional<RawLine>& line, const driver::Settings& settings) {
  if (line) {
    line.reset();
    std::this_thread::sleep_for(time_to_free_the_port);
  }
  const auto cause = line.emplace(settings).wait_until_open();
  if (!cause.empty() && !line->hung_up()) return tl::unexpected(explain_unreachable(settings.address, cause));
  line->wait(time_for_greeting);
  return {};
}

Expected<FoundDisplay, NotFound> search_on(std::optional<RawLine>& line, const driver::Settings& settings,
                                           MonitorIds ids, const Progress& progress) {
  const auto search = [&](const driver::Settings& tried) {
    return [&line, &tried, ids, &progress] { return try_each(line.value(), tried, ids, progress); };
  };
  if (auto opened = open(line, settings); !opened) return tl::unexpected(opened.error());
  const bool is_plain = !settings.address.is_serial() && settings.address.scheme == protocol::Scheme::raw;
  if (!is_plain || !line.value().greeted_in_telnet()) return search(settings)();

  // Some raw ports greet in telnet too. Only a real telnet port also answers what it is asked.
  auto by_telnet = settings;
  by_telnet.address.scheme = protocol::Scheme::telnet;
  if (open(line, by_telnet) && line.value().warning().empty()) return search(by_telnet)();
  return open(line, settings).and_then(search(settings));
}

}  // namespace

Expected<FoundDisplay, NotFound> search_for_display(const driver::Settings& settings,
                                                    const Progress& progress) {
  std::optional<RawLine> line;
  return search_on(line, settings, MonitorIds::all, progress);
}

Expected<FoundDisplay, NotFound> search_unknown_port(std::optional<RawLine>& line,
                                                     const driver::Settings& settings,
                                                     const Progress& progress) {
  return search_on(line, settings, MonitorIds::all_unless_it_talks, progress);
}

Expected<FoundDisplay, NotFound> look_for_display(std::optional<RawLine>& line,
                                                  const driver::Settings& settings) {
  return search_on(line, settings, MonitorIds::usual, [](std::size_t, std::size_t) {});
}

}  // namespace planar::app
