// Where a link may lead whose address came from a browser. Whatever is listed, that is never a link-local
// address, where cloud machines keep their secrets, nor a path that is no serial port.
#pragma once

#include <memory>
#include <set>
#include <vector>

#include "protocol/link/address.hpp"

namespace planar::protocol {

class Reach {
 public:
  static Reach private_networks_and_serial_ports();
  static Reach anywhere();

  // Takes a network such as 192.0.2.0/24, an IP address, a serial port, or a folder of those.
  Expected<void> add(std::string_view item);
  // As they were added. Empty for the two that are ready-made.
  const std::vector<std::string>& items() const { return items_; }
  const std::vector<std::string>& paths() const { return paths_; }

  // Keeps links from this port of an IP address, which belongs to someone else. Any other address is ignored.
  void bar(const Address& address);

  // Goes by the text alone, so any host name passes. Check each IP address that it turns out to have.
  Expected<void> check(const Address& address) const;
  // Also asks the system what a path is, without opening it.
  Expected<void> check_before_opening(const Address& address) const;

  // Also refuses what is barred.
  Expected<void> check_for_link(const Address& address) const;

  bool operator==(const Reach&) const = default;

 private:
  // IPv4 is held as IPv6 maps it, so that neither spelling gets past the other.
  struct Network {
    std::array<std::uint8_t, 16> bytes{};
    int length = 0;

    static Expected<Network> parse(std::string_view text);
    bool contains(const Network& host) const;
    auto operator<=>(const Network&) const = default;
  };

  static Reach of(std::initializer_list<std::string_view> items);
  bool has_host(const Network& host) const;
  bool has_path(const std::string& path) const;

  std::vector<std::string> items_;
  std::vector<Network> networks_;
  std::vector<std::string> paths_;
  std::set<std::pair<Network, std::uint16_t>> barred_;
};

using ReachPtr = std::shared_ptr<const Reach>;

}  // namespace planar::protocol
