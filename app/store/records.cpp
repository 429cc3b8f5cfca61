#include "app/store/records.hpp"

#include <algorithm>
#include <set>

namespace planar::app {
namespace {

// Room for a power-on of 20,000 displays.
constexpr std::size_t most_waiting = 60'000;

template <typename Item>
void move_to_end(std::deque<Item>& items, std::deque<Item>& later) {
  std::ranges::move(later, std::back_inserter(items));
  while (items.size() > most_waiting) items.pop_front();
}

}  // namespace

void Batch::append(Batch later) {
  move_to_end(events, later.events);

  const bool loses_statuses = !statuses.empty() && statuses.size() + later.statuses.size() > most_waiting;
  const auto first_loss = loses_statuses ? statuses.front().time : WallTime{};
  move_to_end(statuses, later.statuses);
  // What is stored must not pass for having held through the gap.
  if (loses_statuses) statuses.front() = {"", first_loss};

  std::set<std::pair<std::string_view, std::string_view>> saved_again;
  for (const auto& unit : later.units) saved_again.emplace(unit.id, unit.identity.serial);
  std::erase_if(
      units, [&](const StoredUnit& unit) { return saved_again.contains({unit.id, unit.identity.serial}); });
  move_to_end(units, later.units);

  runs = std::move(later.runs);
  later.homes.merge(homes);
  homes = std::move(later.homes);
  later.ledgers.merge(ledgers);
  ledgers = std::move(later.ledgers);
  time = later.time;
  running += later.running;
  history = later.history;
}

}  // namespace planar::app
