// Parses and prints a display's address: `HOST`, `HOST:PORT`, `[IPV6]:PORT`, or a serial device's path.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "protocol/support/expected.hpp"

namespace planar::protocol {

// The displays' default comes first.
inline constexpr std::array baud_rates{19200, 9600, 38400, 115200};

struct Address {
  std::string location;    // a host, or a path
  std::uint16_t port = 0;  // 0 for a serial device

  bool is_serial() const { return port == 0; }
  std::string text() const;
  bool operator==(const Address&) const = default;
};

Expected<Address> parse_address(std::string_view text, std::uint16_t default_port = 23);

}  // namespace planar::protocol
