// Where a display is: a host with a port, perhaps after a scheme such as `telnet://`, or a serial device's
// path.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "protocol/support/expected.hpp"

namespace planar::protocol {

// The displays' default comes first.
inline constexpr std::array baud_rates{19200, 9600, 38400, 115200};

// What is spoken over a TCP connection.
enum class Scheme : std::uint8_t { raw, telnet, rfc2217 };

struct Address {
  std::string location;    // a host, or a path
  std::uint16_t port = 0;  // 0 for a serial device
  Scheme scheme = Scheme::raw;

  bool is_serial() const { return port == 0; }
  // Whether our end chooses the baud rate.
  bool sets_baud() const { return is_serial() || scheme == Scheme::rfc2217; }
  std::string text() const;
  bool operator==(const Address&) const = default;
};

inline constexpr std::uint16_t display_port = 23;

// Takes no scheme.
Expected<Address> parse_address(std::string_view text, std::uint16_t default_port = display_port);
Expected<Address> parse_display_address(std::string_view text, std::uint16_t default_port = display_port);

// Advice for a host name such as `ttyUSB0` or `COM3`, by which the user probably means a serial port. Empty
// for any other address.
std::string advice_on_port_name(const Address& address);

}  // namespace planar::protocol
