#include "app/probe/symptoms.hpp"

#include <cerrno>
#include <system_error>

#include "protocol/link/port_users.hpp"

namespace planar::app {
namespace {

constexpr const char* deep_standby =
    "The display is in standby, and its power saving setting is not Wake on All: turn it on by hand.";

NotFound explain_by_traffic(const RawLine& line, bool is_noisy) {
  // A converter that turns us away says so on each connection, which is no garbage.
  if (line.hung_up() && (!is_noisy || !line.words().empty())) {
    return {"hang-up",
            "The connection opens, and is closed again with no reply.",
            {"Another controller holds the only connection that the display or converter allows."}};
  }
  if (is_noisy) {
    return {"garbage",
            "Bytes come back, but they are garbage and not replies.",
            {"The baud rate: the display and the converter or port must agree, at 8N1.",
             "Another kind of device is at this address.", "The cable has a bad ground, or is too long."}};
  }
  if (line.dialect().echoes) {
    return {"echo",
            "Each request comes back as an echo, and no display answers.",
            {"The cable or adapter is looped back, or the converter echoes and nothing is behind it.",
             deep_standby}};
  }
  return explain_silence();
}

}  // namespace

NotFound explain_silence() {
  return {"silence",
          "The link is open, but there is only silence.",
          {deep_standby, "The cable: it must be straight through (pins 2, 3 and 5), not a null modem.",
           "Behind a converter, its baud rate differs from the display's, which is 19200 by default."}};
}

NotFound explain_unreachable(const protocol::Address& address, const std::string& cause) {
  NotFound failure{"unreachable", fmt::format("{} can't be opened: {}{}", address.text(), cause,
                                              cause.ends_with('?') ? "" : ".")};
  if (address.is_serial()) return failure;
  if (const auto advice = protocol::advice_on_port_name(address); !advice.empty()) {
    failure.likely_causes = {advice + '.'};
  } else if (cause == std::generic_category().message(ECONNREFUSED)) {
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

NotFound explain_no_reply(const protocol::Address& address, const RawLine& line, bool is_noisy) {
  auto failure = explain_by_traffic(line, is_noisy);
  auto& causes = failure.likely_causes;
  const auto words = line.words();
  if (!words.empty()) failure.finding += fmt::format(" The other end said \"{}\".", words);

  if (const auto users = address.is_serial() ? protocol::other_users_of_port(address.location) : "";
      !users.empty()) {
    causes = {fmt::format(
        "Another program has the serial port open, and takes the display's replies: {}. Stop it.", users)};
  } else if (protocol::tells_of_another_user(words)) {
    causes = {
        "The converter's port is busy: another controller, or a gateway that is running, holds the only "
        "connection that it allows."};
  } else if (address.is_serial()) {
    causes.emplace_back(
        "Another user's program, such as a getty or ModemManager, reads the port. Probe as root to have it "
        "named.");
  } else if (!line.warning().empty()) {
    causes.insert(causes.begin(), "The address: " + line.warning() + '.');
  } else if (address.scheme == protocol::Scheme::telnet && !line.hung_up()) {
    auto controlled = address;
    controlled.scheme = protocol::Scheme::rfc2217;
    causes.push_back(
        fmt::format("The port is in telnet mode, so its address is {}. If it takes RFC 2217, probe {} to try "
                    "every baud rate.",
                    address.text(), controlled.text()));
  }
  return failure;
}

}  // namespace planar::app
