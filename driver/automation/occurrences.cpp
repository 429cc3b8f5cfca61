#include "driver/automation/occurrences.hpp"

namespace planar::driver {
namespace {

using std::chrono::days;
using std::chrono::local_days;

enum class Way { back = -1, forward = 1 };

Occurrence occurrence_on(local_days day, const Schedule& schedule, const ScheduleTime& time,
                         const std::string& zone) {
  Occurrence occurrence{&schedule, &time, day, first_moment_at(zone, day + time.at).value()};
  if (time.until) {
    const auto end = first_moment_at(zone, day + days{*time.until > time.at ? 0 : 1} + *time.until).value();
    // Daylight saving may skip both, and the time still runs.
    occurrence.until = end > occurrence.at ? end : occurrence.at + 1min;
  }
  return occurrence;
}

// `day` itself if the weekly time runs then, or else the nearest such day that way.
local_days running_day(local_days day, Way way, const Schedule& schedule, const ScheduleTime& time) {
  const days step{static_cast<int>(way)};
  while (true) {
    const auto closed = std::ranges::find_if(
        schedule.except, [&](const DateRange& range) { return range.first <= day && day <= range.last; });
    if (closed != schedule.except.end()) {
      day = way == Way::back ? closed->first : closed->last;
    } else if (time.days[weekday_of(day)]) {
      return day;
    }
    day += step;
  }
}

// The nearest occurrence that way. One at `moment` itself lies back.
std::optional<Occurrence> nearest_occurrence(WallTime moment, Way way, const Schedule& schedule,
                                             const ScheduleTime& time, const std::string& zone) {
  const auto lies_that_way = [&](const Occurrence& each) {
    return (each.at > moment) == (way == Way::forward);
  };
  if (time.date) {
    const auto only = occurrence_on(*time.date, schedule, time, zone);
    return lies_that_way(only) ? std::optional{only} : std::nullopt;
  }
  // Daylight saving may move a time across midnight, so the search starts a day short.
  const days step{static_cast<int>(way)};
  for (auto day = std::chrono::floor<days>(in_time_zone(zone, moment).value()) - step;; day += step) {
    day = running_day(day, way, schedule, time);
    if (const auto each = occurrence_on(day, schedule, time, zone); lies_that_way(each)) return each;
  }
}

}  // namespace

bool Occurrence::comes_before(const Occurrence& other) const {
  const auto rank = [](const Occurrence& each) {
    return std::tuple(each.at, each.schedule, each.day + each.time->at, each.time);
  };
  return rank(*this) < rank(other);
}

std::vector<Occurrence> latest_occurrences(const Schedule& schedule, const std::string& zone, WallTime after,
                                           WallTime now) {
  std::vector<Occurrence> occurrences;
  for (const auto& time : schedule.times) {
    const auto latest = nearest_occurrence(now, Way::back, schedule, time, zone);
    if (latest && latest->at > after) occurrences.push_back(*latest);
  }
  return occurrences;
}

std::optional<Occurrence> next_occurrence(const Schedule& schedule, const std::string& zone, WallTime after) {
  std::optional<Occurrence> next;
  for (const auto& time : schedule.times)
    next = sooner_of(next, nearest_occurrence(after, Way::forward, schedule, time, zone));
  return next;
}

std::optional<Occurrence> sooner_of(std::optional<Occurrence> one, const std::optional<Occurrence>& other) {
  if (!one || !other) return one ? one : other;
  return (one->at == other->at ? one->comes_before(*other) : other->at < one->at) ? other : one;
}

std::size_t weekday_of(local_days day) { return std::chrono::weekday{day}.iso_encoding() - 1; }

}  // namespace planar::driver
