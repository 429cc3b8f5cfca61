#include "protocol/link/address.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <arpa/inet.h>

#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

bool is_ip_address(int family, const std::string& host) {
  std::array<unsigned char, sizeof(in6_addr)> ignored{};
  return inet_pton(family, host.substr(0, host.find('%')).c_str(), ignored.data()) == 1;
}

bool is_host(const std::string& host) {
  if (host.find(':') != std::string::npos) return is_ip_address(AF_INET6, host);
  // Digits and dots must be strict IPv4: the resolver would read 192.0.2.021 as octal, and reach another
  // display.
  if (host.find_first_not_of("0123456789.") == std::string::npos) return is_ip_address(AF_INET, host);
  return host.size() <= 253 && std::ranges::all_of(host, [](unsigned char c) {
           return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_';
         });
}

}  // namespace

std::string Address::text() const {
  if (is_serial()) return location;
  const bool ipv6 = location.find(':') != std::string::npos;
  return ipv6 ? fmt::format("[{}]:{}", location, port) : fmt::format("{}:{}", location, port);
}

Expected<Address> parse_address(std::string_view text, std::uint16_t default_port) {
  text = text::trim(text);
  const auto refusal = [&] {
    return fail("{} is not HOST, HOST:PORT or a serial device's path such as /dev/ttyUSB0",
                text::quoted(text));
  };
  if (text::printable(text) != text) return refusal();
  if (text.starts_with('/') || text.starts_with("./") || text.starts_with("../"))
    return Address{std::string(text)};

  auto host = text;
  int port = default_port;
  if (std::ranges::count(text, ':') == 1 || text.find("]:") != std::string_view::npos) {
    host = text.substr(0, text.rfind(':'));
    port = text::whole_number(text.substr(host.size() + 1)).value_or(0);
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  if (!is_host(std::string(host))) return refusal();
  if (port < 1 || port > 65535) return fail("{} needs a port from 1 to 65535", text::quoted(text));
  return Address{host.find('%') == std::string_view::npos ? text::lower(host) : std::string(host),
                 static_cast<std::uint16_t>(port)};
}

}  // namespace planar::protocol
