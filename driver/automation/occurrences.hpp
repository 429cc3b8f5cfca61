// When a schedule's times fall, in a time zone. A time that daylight saving skips falls on the next moment,
// and one that it repeats on the first of the two. The zone must be one that can be read.
#pragma once

#include "driver/automation/agenda.hpp"
#include "driver/state/time_zone.hpp"

namespace planar::driver {

struct Occurrence {
  const Schedule* schedule = nullptr;
  const ScheduleTime* time = nullptr;
  std::chrono::local_days day{};
  WallTime at{};
  std::optional<WallTime> until{};

  // Of two that are of one agenda, the one that wins.
  bool comes_before(const Occurrence& other) const;
};

// The latest of each time, where that is after `after` and not after `now`. Earlier ones would be replaced.
std::vector<Occurrence> latest_occurrences(const Schedule& schedule, const std::string& zone, WallTime after,
                                           WallTime now);
// Of two at the same moment, the one that wins.
std::optional<Occurrence> next_occurrence(const Schedule& schedule, const std::string& zone, WallTime after);
// Whichever of them comes next, or wins at the same moment.
std::optional<Occurrence> sooner_of(std::optional<Occurrence> one, const std::optional<Occurrence>& other);

// Monday is 0.
std::size_t weekday_of(std::chrono::local_days day);

}  // namespace planar::driver
