#include "protocol/link/address.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <arpa/inet.h>

#include "protocol/support/text.hpp"

namespace planar::protocol {
namespace {

// Of several names for a scheme, the first is the one that is printed.
constexpr std::array<std::pair<std::string_view, Scheme>, 5> schemes{{
    {"", Scheme::raw},
    {"tcp://", Scheme::raw},
    {"socket://", Scheme::raw},
    {"telnet://", Scheme::telnet},
    {"rfc2217://", Scheme::rfc2217},
}};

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

// Asset systems write a host with its network's size, as 192.0.2.21/24. A network's own address is left as it
// is.
std::string_view without_prefix_length(std::string_view text) {
  const auto parts = text::split(text, '/');
  in_addr host{};
  if (parts.size() != 2 || inet_pton(AF_INET, std::string(parts[0]).c_str(), &host) != 1) return text;
  const int length = text::whole_number(parts[1]).value_or(0);
  const bool is_a_host = length >= 1 && length <= 32 && (length >= 31 || ntohl(host.s_addr) << length != 0);
  return is_a_host ? parts[0] : text;
}

}  // namespace

std::string Address::text() const {
  if (is_serial()) return location;
  const bool ipv6 = location.find(':') != std::string::npos;
  const auto prefix = std::ranges::find(schemes, scheme, &std::pair<std::string_view, Scheme>::second)->first;
  return ipv6 ? fmt::format("{}[{}]:{}", prefix, location, port)
              : fmt::format("{}{}:{}", prefix, location, port);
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

Expected<Address> parse_display_address(std::string_view text, std::uint16_t default_port) {
  text = without_prefix_length(text::trim(text));
  const auto scheme_end = text.find("://");
  if (scheme_end == std::string_view::npos || text.starts_with('/') || text.starts_with('.'))
    return parse_address(text, default_port);
  const auto prefix = text::lower(text.substr(0, scheme_end + 3));
  const auto* const known = std::ranges::find(schemes, prefix, &std::pair<std::string_view, Scheme>::first);
  if (known == schemes.end())
    return fail(
        "{} is not HOST, HOST:PORT or a serial device's path; before a host may stand tcp://, telnet:// or "
        "rfc2217://",
        text::quoted(text));
  auto address = parse_address(text::trim_end(text.substr(prefix.size()), "/"), default_port);
  if (address && address->is_serial()) return fail("{} needs a host after {}", text::quoted(text), prefix);
  if (address) address->scheme = known->second;
  return address;
}

std::string advice_on_port_name(const Address& address) {
  const auto& name = address.location;
  const auto stem = text::trim_end(name, "0123456789");
  if (address.is_serial() || stem.size() == name.size()) return {};
  std::string path;
  if (stem == "com") path = "a path such as /dev/ttyUSB0";
  if (stem == "serial") path = "/dev/" + name;
  for (const auto* kind : {"ttyusb", "ttyacm", "ttyama", "ttys"}) {
    if (stem == kind) path = "/dev/tty" + text::upper(name.substr(3));
  }
  return path.empty() ? ""
                      : fmt::format("{} is taken for a host name; for a serial port, write {}", name, path);
}

}  // namespace planar::protocol
