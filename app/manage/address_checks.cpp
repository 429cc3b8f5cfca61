#include "app/manage/address_checks.hpp"

#include "app/config/page_displays.hpp"

namespace planar::app {

Expected<void> check_where_it_leads(const protocol::Address& address, const KnownHosts& hosts,
                                    const protocol::Reach& reach) {
  if (!is_host_name(address)) return reach.check_before_opening(address);
  Expected<void> outcome;
  for (const auto& host : hosts.at(address.location)) {
    outcome = reach.check({host, address.port});
    if (outcome) break;
  }
  return outcome.map_error(
      [&](const std::string& why) { return fmt::format("{} leads elsewhere: {}", address.location, why); });
}

std::vector<SiteFault> check_new_addresses(const std::vector<driver::Settings>& displays,
                                           const std::set<std::string>& ids,
                                           const protocol::HostLookup& lookup) {
  std::set<std::uint16_t> ports;
  for (const auto& display : displays) {
    if (ids.contains(display.id)) ports.insert(display.address.port);
  }
  std::vector<const driver::Settings*> concerned;
  std::vector<protocol::Address> addresses;
  for (const auto& display : displays) {
    if (ports.contains(display.address.port)) addresses.push_back(concerned.emplace_back(&display)->address);
  }
  const auto hosts = look_up_hosts(addresses, longest_look_up, lookup);
  const auto is_new = [&](const driver::Settings* display) { return ids.contains(display->id); };
  std::ranges::stable_sort(concerned, {}, is_new);

  std::vector<SiteFault> faults;
  std::map<std::string, const driver::Settings*> first_at;
  for (const auto* display : concerned) {
    const driver::Settings* other = nullptr;
    for (const auto& place : places_of(display->address, hosts)) {
      const auto* first = first_at.try_emplace(place, display).first->second;
      if (first->address != display->address) other = first;
    }
    if (!is_new(display)) continue;
    const EntryName entry{EntryKind::displays, display->id};
    const auto refuse = [&](const std::string& problem, Mistake::Cause cause) {
      faults.push_back(
          {.entry = entry, .mistake = Mistake(source_of_entry(entry) + "/address", problem, cause)});
    };
    if (const auto allowed = check_where_it_leads(display->address, hosts, *display->reach); !allowed) {
      refuse(allowed.error(), Mistake::Cause::forbidden);
    } else if (other) {
      refuse(describe_taken_place(*other),
             other->is_the_pages() ? Mistake::Cause::wrong : Mistake::Cause::locked);
    }
  }
  return faults;
}

}  // namespace planar::app
