#include "app/config/address_aliases.hpp"

#include <array>
#include <filesystem>
#include <unordered_map>
#include <unordered_set>

#include <arpa/inet.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t most_aliases_named = 20;

std::string usual_spelling_of_host(std::string host) {
  if (host.ends_with('.')) host.pop_back();
  const auto zone = std::min(host.find('%'), host.size());
  if (in6_addr address{}; ::inet_pton(AF_INET6, host.substr(0, zone).c_str(), &address) == 1) {
    std::array<char, INET6_ADDRSTRLEN> shortest{};
    host.replace(0, zone, ::inet_ntop(AF_INET6, &address, shortest.data(), shortest.size()));
    if (IN6_IS_ADDR_V4MAPPED(&address)) host.erase(0, host.rfind(':') + 1);
  }
  for (const auto* loopback : {"127.0.0.1", "::1", "0.0.0.0", "::"}) {
    if (host == loopback) return "localhost";
  }
  return host;
}

std::string describe_alias(const driver::Settings& first, const driver::Settings& second) {
  return fmt::format(
      "{} ({}) and {} ({}) {}; remove one, or for two displays on one line, write the address alike and give "
      "each "
      "a monitor_id",
      first.id, first.address.text(), second.id, second.address.text(),
      first.address.is_serial()
          ? "have one serial port under two names, so only one of them can open it"
          : "have one address in two spellings, so a request to both is carried out twice");
}

}  // namespace

std::string place_reached_by(const protocol::Address& address) {
  if (!address.is_serial())
    return fmt::format("{} {}", usual_spelling_of_host(address.location), address.port);
  std::error_code error;
  const auto device =
      std::filesystem::weakly_canonical(std::filesystem::absolute(address.location, error), error);
  return error ? address.location : device.string();
}

std::vector<std::string> describe_address_aliases(const std::vector<driver::Settings>& displays) {
  std::unordered_set<std::string> spellings;
  std::unordered_map<std::string, const driver::Settings*> first_at;
  std::vector<std::string> messages;
  std::size_t aliases = 0;
  for (const auto& display : displays) {
    if (!spellings.insert(display.address.text()).second) continue;
    const auto [first, is_new] = first_at.try_emplace(place_reached_by(display.address), &display);
    if (is_new) continue;
    if (++aliases <= most_aliases_named) messages.push_back(describe_alias(*first->second, display));
  }
  if (aliases > most_aliases_named)
    messages.push_back(
        fmt::format("addresses that spell another one differently: {} more", aliases - most_aliases_named));
  return messages;
}

}  // namespace planar::app
