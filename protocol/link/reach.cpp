#include "protocol/link/reach.hpp"

#include <algorithm>
#include <filesystem>

#include <arpa/inet.h>

#include "protocol/link/port_users.hpp"
#include "protocol/support/text.hpp"

namespace planar::protocol {

Expected<Reach::Network> Reach::Network::parse(std::string_view text) {
  const auto parts = text::split(text, '/');
  const std::string host(parts.empty() ? "" : parts.front().substr(0, parts.front().find('%')));
  const bool is_ipv4 = host.find(':') == std::string::npos;
  const int bits = is_ipv4 ? 32 : 128;
  const int length = parts.size() == 2 ? text::whole_number(parts.back()).value_or(-1) : bits;
  Network network{.length = 128 - bits + length};
  if (parts.size() > 2 || length < 0 || length > bits ||
      ::inet_pton(AF_INET6, (is_ipv4 ? "::ffff:" + host : host).c_str(), network.bytes.data()) != 1)
    return fail("{} is neither a network such as 192.0.2.0/24 nor a path such as /dev/serial/by-id",
                text::quoted(text));
  return network;
}

bool Reach::Network::contains(const Network& host) const {
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const auto free_bits = 8 - std::clamp(length - 8 * static_cast<int>(i), 0, 8);
    if ((bytes.at(i) ^ host.bytes.at(i)) >> free_bits != 0) return false;
  }
  return true;
}

Reach Reach::of(std::initializer_list<std::string_view> items) {
  Reach reach;
  for (const auto item : items)
    reach.add(item).or_else([](const std::string& error) { throw std::logic_error(error); });
  reach.items_.clear();
  return reach;
}

Reach Reach::private_networks_and_serial_ports() {
  return of({"10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "::1", "/"});
}

Reach Reach::anywhere() { return of({"::/0", "/"}); }

Expected<void> Reach::add(std::string_view item) {
  if (item.starts_with('/')) {
    paths_.emplace_back(text::trim_end(std::filesystem::path(item).lexically_normal().native(), "/"));
  } else if (const auto network = Network::parse(item)) {
    networks_.push_back(*network);
  } else {
    return tl::unexpected(network.error());
  }
  items_.emplace_back(item);
  return {};
}

void Reach::bar(const Address& address) {
  const bool is_localhost =
      address.location == "localhost" || address.location == "127.0.0.1" || address.location == "::1";
  for (const auto& text :
       is_localhost ? std::vector<std::string>{"127.0.0.1", "::1"} : std::vector{address.location}) {
    if (const auto host = Network::parse(text)) barred_.emplace(*host, address.port);
  }
}

bool Reach::has_host(const Network& host) const {
  return std::ranges::any_of(networks_, [&](const Network& network) { return network.contains(host); });
}

bool Reach::has_path(const std::string& path) const {
  const auto plain = std::filesystem::path(path).lexically_normal().string();
  return std::ranges::any_of(paths_,
                             [&](const std::string& each) { return (plain + '/').starts_with(each + '/'); });
}

Expected<void> Reach::check(const Address& address) const {
  // The last of these is where Amazon's machines have over IPv6 what the others have at a link-local address.
  static const auto link_local = of({"169.254.0.0/16", "fe80::/10", "fd00:ec2::/32"});
  static const auto no_single_host = of({"0.0.0.0/8", "224.0.0.0/3", "::", "ff00::/8"});
  const auto& location = address.location;
  if (address.is_serial()) {
    if (has_path(location)) return {};
  } else {
    const auto host = Network::parse(location);
    if (!host) return {};
    if (link_local.has_host(*host))
      return fail("{} is a link-local address, which the page may never use", location);
    if (no_single_host.has_host(*host)) return fail("{} is not the address of one device", location);
    if (has_host(*host)) return {};
  }
  return fail("{} is outside what `web.manage` lets the page use, which is {}", location,
              items_.empty() ? "private IPv4 networks, loopback and serial ports" : text::join(items_));
}

Expected<void> Reach::check_before_opening(const Address& address) const {
  if (auto allowed = check(address); !allowed || !address.is_serial()) return allowed;
  if (is_serial_port(address.location)) return {};
  // One answer for both, so that it does not tell which files there are.
  return fail("there is no serial port at {}; is the adapter plugged in?", address.location);
}

Expected<void> Reach::check_for_link(const Address& address) const {
  if (const auto host = Network::parse(address.location); host && barred_.contains({*host, address.port}))
    return fail("it leads to {}, which is the address of a display that the configuration's file defines",
                address.text());
  return check_before_opening(address);
}

}  // namespace planar::protocol
