#include "app/probe/places.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/address.hpp>

#include "protocol/link/host_resolver.hpp"

namespace planar::app {
namespace {

namespace ip = boost::asio::ip;

std::string place_text(const ip::address& host, std::uint32_t port) {
  const bool is_mapped = host.is_v6() && host.to_v6().is_v4_mapped();
  return fmt::format(
      "{} {}", is_mapped ? make_address_v4(ip::v4_mapped, host.to_v6()).to_string() : host.to_string(), port);
}

std::uint32_t hexadecimal(std::string_view digits) {
  std::uint32_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number, 16);
  return number;
}

// The kernel lists an address as words of four bytes, each in the machine's own order.
template <typename Address>
void add_connected(const char* table, Places& places) {
  constexpr std::string_view established = "01";
  typename Address::bytes_type bytes{};
  std::ifstream file(table);
  for (std::string line; std::getline(file, line);) {
    std::string skipped;
    std::string far_end;
    std::string state;
    std::istringstream(line) >> skipped >> skipped >> far_end >> state;
    if (state != established || far_end.find(':') != 2 * bytes.size()) continue;
    for (std::size_t at = 0; at < bytes.size(); at += 4) {
      const auto word = hexadecimal(far_end.substr(2 * at, 8));
      std::memcpy(&bytes.at(at), &word, 4);
    }
    places.insert(place_text(Address(bytes), hexadecimal(far_end.substr(2 * bytes.size() + 1))));
  }
}

}  // namespace

bool is_host_name(const protocol::Address& address) {
  boost::system::error_code error;
  ip::make_address(address.location, error);
  return error && !address.is_serial();
}

KnownHosts look_up_hosts(const std::vector<protocol::Address>& addresses, Duration longest,
                         const protocol::HostLookup& lookup) {
  KnownHosts hosts;
  for (const auto& address : addresses) {
    if (is_host_name(address)) hosts[address.location];
  }
  if (hosts.empty()) return hosts;
  boost::asio::io_context io(1);
  const auto work = boost::asio::make_work_guard(io);
  std::vector<std::shared_ptr<protocol::Lookup>> lookups;
  auto pending = hosts.size();
  for (auto& [name, found] : hosts) {
    const auto take = [&, &found = found](Expected<std::vector<std::string>> answer) {
      if (answer) found = std::move(*answer);
      if (--pending == 0) io.stop();
    };
    lookups.push_back(protocol::resolve_host(io, {name, lookup, take}));
  }
  io.run_for(longest);
  return hosts;
}

Places places_of(const protocol::Address& address) {
  return places_of(address, look_up_hosts({address}, 1min));
}

Places places_of(const protocol::Address& address, const KnownHosts& hosts) {
  if (address.is_serial()) {
    std::error_code error;
    const auto device = std::filesystem::canonical(address.location, error);
    return {error ? address.location : device.string()};
  }
  boost::system::error_code error;
  if (const auto host = ip::make_address(address.location, error); !error)
    return {place_text(host, address.port)};
  Places places{fmt::format("{} {}", address.location, address.port)};
  for (const auto& host : hosts.at(address.location))
    places.insert(place_text(ip::make_address(host, error), address.port));
  return places;
}

bool have_one_in_common(const Places& few, const Places& many) {
  return std::ranges::any_of(few, [&](const std::string& place) { return many.contains(place); });
}

Places connected_places() {
  Places places;
  add_connected<ip::address_v4>("/proc/net/tcp", places);
  add_connected<ip::address_v6>("/proc/net/tcp6", places);
  return places;
}

}  // namespace planar::app
