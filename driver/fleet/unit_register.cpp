#include "driver/fleet/unit_register.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// Firmware may give every unit the same serial number.
constexpr std::size_t holders_of_a_meaningless_serial = 3;
constexpr std::size_t most_homes = 5;
// Two displays that were swapped come back one after the other, and a third may yet show that a serial number
// means nothing.
constexpr Duration time_to_settle = 1s;
// A review goes through all the displays, so a large fleet has fewer of them.
constexpr Duration review_interval_for_each_display = 500us;

bool is_there_now(const DisplayState& display) {
  return display.unit() == Unit::confirmed || display.unit() == Unit::presumed;
}

void tell_of_replacement(const DisplayState& display, const std::string& before, const std::string& now) {
  if (!before.empty() && before != now)
    display.tell({.kind = Event::Kind::replaced, .id = display.id(), .from = before, .to = now});
}

}  // namespace

const std::string& UnitRegister::Entry::latest() const {
  const auto& answering = display->answering_serial();
  return !answering.empty() ? answering : !serial.empty() ? serial : earlier;
}

void UnitRegister::fleet_changed(Occasion occasion) {
  std::erase_if(entries_, [](const auto& entry) { return !entry.second.display; });
  for (auto& [id, entry] : entries_) {
    if (entry.serial.empty()) continue;
    if (occasion == Occasion::edit && entry.display->settings().expected_serial != entry.serial) continue;
    entry.knowledge = Entry::Knowledge::accepted;
    entry.has_new_homes = entry.has_new_homes || entry.homes != std::vector{entry.serial};
    entry.homes = {entry.serial};
  }
  review();
}

Homes UnitRegister::take_changed_homes() {
  Homes homes;
  for (auto& [id, entry] : entries_) {
    if (std::exchange(entry.has_new_homes, false)) homes[id] = entry.homes;
  }
  return homes;
}

void UnitRegister::recall_homes(const Homes& homes) {
  for (auto& [id, entry] : entries_) {
    const auto stored = homes.find(id);
    if (stored != homes.end() && entry.knowledge < Entry::Knowledge::stored) entry.homes = stored->second;
    if (!entry.homes.empty()) entry.knowledge = std::max(entry.knowledge, Entry::Knowledge::stored);
    entry.has_new_homes = !entry.homes.empty() && (stored == homes.end() || stored->second != entry.homes);
  }
  review_soon();
}

// With another address, it is not known which unit is there. So a reload that corrects two addresses accepts
// nothing, and the units turn out to be at home.
void UnitRegister::display_added(const DisplayState& display) {
  auto& entry = entries_[display.id()];
  entry.display = &display;
  if (std::exchange(entry.place, display.settings().place()) != display.settings().place() &&
      !entry.serial.empty())
    entry.earlier = std::exchange(entry.serial, {});
}

// This may come after the display has given its serial number, from the broker or the store or both.
void UnitRegister::serial_recalled(const DisplayState& display, const std::string& serial) {
  auto& entry = entries_.at(display.id());
  if (serial.empty() || !entry.earlier.empty() || entry.knowledge == Entry::Knowledge::accepted) return;
  entry.earlier = serial;
  if (!entry.first.empty()) tell_of_replacement(display, serial, entry.first);
  if (entry.knowledge == Entry::Knowledge::seen) {
    entry.knowledge = Entry::Knowledge::last_serial;
    entry.homes = {serial};
    entry.has_new_homes = true;
  }
  review_soon();
}

void UnitRegister::unit_changed(const DisplayState& display) {
  auto& entry = entries_.at(display.id());
  const auto& serial = display.answering_serial();
  const bool is_new = display.unit() == Unit::confirmed && serial != entry.serial;
  if (is_new) {
    const auto before = std::exchange(entry.serial, serial);
    // From now on, what is recalled may be what this run has saved.
    if (!before.empty()) entry.earlier = before;
    if (entry.earlier.empty()) entry.first = serial;
    tell_of_replacement(display, entry.earlier, serial);
    if (entry.homes.empty()) {
      entry.homes = {serial};
      entry.has_new_homes = true;
    }
  }
  if (display.unit() == Unit::wrong) review_.set_within(time_to_settle / 10);
  const bool is_away = !entry.serial.empty() && std::ranges::count(entry.homes, entry.serial) == 0;
  if (is_new || is_away || !listed_.empty()) review_soon();
}

void UnitRegister::review_soon() {
  review_.set_within(std::max(time_to_settle, review_interval_for_each_display * std::ssize(entries_)));
}

void UnitRegister::review() {
  Holders holders;
  for (const auto& [id, entry] : entries_) {
    if (!entry.latest().empty()) holders[entry.latest()].push_back(&entry);
  }
  Findings findings;
  find_wrong(holders, findings);
  find_moved(holders, findings);
  for (const auto& [serial, entries] : holders) {
    if (entries.size() != 2 || !is_there_now(*entries[0]->display) || !is_there_now(*entries[1]->display))
      continue;
    findings.emplace(
        problem::display_shared,
        fmt::format("{} and {} both give the serial number {}, so they seem to be one display, and a request "
                    "to both is carried out twice; remove one of them",
                    entries[0]->display->id(), entries[1]->display->id(), serial));
  }

  // Each message is its own subject. New ones come first, so that a problem whose words change has no gap.
  for (const auto& [code, message] : findings) {
    if (listed_.contains({code, message})) continue;
    if (problems_.has(code)) log::warning("{}", message);
    problems_.report({code, message}, message);
  }
  for (const auto& finding : listed_) {
    if (!findings.contains(finding)) problems_.resolve(finding.first, finding.second);
  }
  listed_ = std::move(findings);
}

void UnitRegister::find_wrong(const Holders& holders, Findings& findings) const {
  for (const auto& [id, entry] : entries_) {
    const auto& display = *entry.display;
    if (display.unit() != Unit::wrong) continue;
    std::string where;
    if (const auto found = holders.find(display.settings().expected_serial); found != holders.end()) {
      for (const auto* other : found->second) {
        if (other != &entry && !other->display->answering_serial().empty())
          where = fmt::format(", which was seen at {}", other->display->settings().place());
      }
    }
    findings.emplace(problem::wrong_display,
                     fmt::format("{} is not served, since {}{}; put that right, or change address or "
                                 "expected_serial",
                                 id, describe_wrong_unit(display), where));
  }
}

// A unit that belongs nowhere else is a spare, and belongs here from now on.
void UnitRegister::find_moved(const Holders& holders, Findings& findings) {
  std::unordered_map<std::string, std::vector<const Entry*>> homes;
  for (const auto& [id, entry] : entries_) {
    for (const auto& serial : entry.homes) homes[serial].push_back(&entry);
  }
  for (auto& [id, entry] : entries_) {
    if (entry.serial.empty() || entry.serial != entry.latest() ||
        std::ranges::count(entry.homes, entry.serial) > 0)
      continue;
    if (!homes.contains(entry.serial)) {
      if (entry.homes.size() >= most_homes) entry.homes.erase(entry.homes.begin());
      entry.homes.push_back(entry.serial);
      entry.has_new_homes = true;
      continue;
    }
    const auto& earlier = homes.at(entry.serial);
    const auto& left = *earlier.front();
    const bool is_in_both = left.latest() == entry.serial && is_there_now(*left.display);
    if (is_in_both ||
        std::max(earlier.size(), holders.at(entry.serial).size()) >= holders_of_a_meaningless_serial)
      continue;
    findings.emplace(problem::display_moved,
                     fmt::format("the unit {} was {}, and is now {}, at {}, so requests may reach the wrong "
                                 "display; put it back, or correct the addresses, or reload to accept it",
                                 entry.serial, left.display->id(), id, entry.display->settings().place()));
  }
}

}  // namespace planar::driver
