#include "app/probe/scan_comparison.hpp"

#include <algorithm>
#include <map>

namespace planar::app {
namespace {

using Use = ConfiguredDisplay::Use;

// Null for a serial number that is blank or that several have, since it tells nothing.
const ConfiguredDisplay* owner_of(const std::string& serial, const std::vector<ConfiguredDisplay>& configured,
                                  const std::vector<SeenDisplay>& seen) {
  const auto serial_seen = [](const SeenDisplay& each) -> const std::string& { return each.display.serial; };
  if (serial.empty() || std::ranges::count(configured, serial, &ConfiguredDisplay::serial) != 1 ||
      std::ranges::count(seen, serial, serial_seen) != 1)
    return nullptr;
  return &*std::ranges::find(configured, serial, &ConfiguredDisplay::serial);
}

}  // namespace

Use use_by_status(std::string_view status) {
  return status == "offline"                    ? Use::offline
         : status.empty() || status == "asleep" ? Use::unheard
                                                : Use::answering;
}

void narrow_targets(std::vector<protocol::Address>& targets, const KnownHosts& hosts,
                    ConfiguredFleet& fleet) {
  Places scanned;
  std::erase_if(targets, [&](const protocol::Address& address) {
    const auto places = places_of(address, hosts);
    const bool is_left_alone =
        have_one_in_common(places, fleet.in_use) || have_one_in_common(places, scanned);
    scanned.insert(places.begin(), places.end());
    return is_left_alone;
  });
  for (auto& display : fleet.displays) display.is_within_scan = have_one_in_common(display.places, scanned);
}

std::string_view name_of(Compared::Status status) {
  constexpr std::array names{"new", "moved", "missing", "in use", "same"};
  return names.at(static_cast<std::size_t>(status));
}

std::vector<Compared> compare_scan(const std::vector<ConfiguredDisplay>& configured,
                                   const std::vector<SeenDisplay>& seen) {
  using enum Compared::Status;
  std::map<const ConfiguredDisplay*, Compared> accounted_for;
  std::vector<Compared> rows;
  for (const auto& [found, places] : seen) {
    std::vector<const ConfiguredDisplay*> here;
    for (const auto& display : configured) {
      if (have_one_in_common(display.places, places)) here.push_back(&display);
    }
    const auto could_be = [&serial = found.serial](const ConfiguredDisplay* display) {
      return serial.empty() || display->serial.empty() || display->serial == serial;
    };
    const auto* owner = owner_of(found.serial, configured, seen);
    if (owner && owner->use != Use::answering && std::ranges::count(here, owner) == 0) {
      accounted_for[owner] = {moved, owner, &found};
    } else if (std::ranges::any_of(here, could_be)) {
      // A scan finds only the first of those that share a line.
      for (const auto* display : here)
        accounted_for.try_emplace(display, Compared{same, display, could_be(display) ? &found : nullptr});
    } else {
      rows.push_back({added, here.empty() ? nullptr : here.front(), &found});
    }
  }
  for (const auto& display : configured) {
    if (const auto known = accounted_for.find(&display); known != accounted_for.end()) {
      rows.push_back(known->second);
    } else if (display.is_within_scan) {
      rows.push_back({display.use == Use::free || display.use == Use::offline ? missing : in_use, &display});
    }
  }
  std::ranges::stable_sort(rows, {}, &Compared::status);
  return rows;
}

protocol::Json comparison_json(const Compared& row) {
  using protocol::text_or_null;
  const auto& [status, configured, found] = row;
  return {{"status", name_of(status)},
          {"id", text_or_null(configured ? configured->id : "")},
          {"address", (found ? found->address : configured->address).text()},
          {"model", text_or_null(found ? found->model : configured->model)},
          {"serial", text_or_null(found ? found->serial : configured->serial)},
          {"power", text_or_null(!found      ? ""
                                 : found->on ? "ON"
                                             : "OFF")},
          {"configured_address",
           text_or_null(status == Compared::Status::moved ? configured->address.text() : "")}};
}

}  // namespace planar::app
