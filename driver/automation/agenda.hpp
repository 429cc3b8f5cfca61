// The configuration's scenes and schedules.
#pragma once

#include <algorithm>
#include <bitset>
#include <set>

#include "driver/state/scene.hpp"
#include "driver/state/settings.hpp"

namespace planar::driver {

// Monday first, as in Weekdays.
inline constexpr auto weekday_names =
    std::to_array<std::string_view>({"mon", "tue", "wed", "thu", "fri", "sat", "sun"});
using Weekdays = std::bitset<weekday_names.size()>;

struct ScheduleTime {
  Weekdays days{};  // none where it has a date
  std::optional<std::chrono::local_days> date{};
  std::chrono::seconds at{};  // after midnight, on the clock's face
  std::optional<std::chrono::seconds> until{};
  ScenePtr scene{};
};

struct DateRange {
  std::chrono::local_days first;
  std::chrono::local_days last;
};

struct Schedule {
  std::string id{};
  std::set<std::string> targets{};  // groups and displays
  std::string timezone{};           // empty for each display's own
  std::vector<DateRange> except{};
  std::vector<ScheduleTime> times{};

  bool covers(const Settings& display) const {
    return targets.contains(display.id) ||
           std::ranges::any_of(display.groups, [&](const auto& group) { return targets.contains(group); });
  }
  bool sets(std::string_view code) const {
    return std::ranges::any_of(times, [&](const ScheduleTime& time) {
      return std::ranges::count(time.scene->settings, code, &Scene::Setting::code) > 0;
    });
  }
  const std::string& zone_for(const Settings& display) const {
    return timezone.empty() ? display.timezone : timezone;
  }
};

struct Agenda {
  std::vector<ScenePtr> scenes{};
  std::vector<Schedule> schedules{};

  // Null where there is none.
  ScenePtr scene(std::string_view id) const {
    const auto found = std::ranges::find(scenes, id, &Scene::id);
    return found == scenes.end() ? nullptr : *found;
  }
  std::vector<std::string> baseline_codes(const Settings& display) const {
    std::vector<std::string> codes;
    for (const auto& id : display.baseline) {
      if (const auto found = scene(id))
        std::ranges::transform(found->settings, std::back_inserter(codes), &Scene::Setting::code);
    }
    return codes;
  }
  std::vector<std::string> scene_ids() const {
    std::vector<std::string> ids(scenes.size());
    std::ranges::transform(scenes, ids.begin(), &Scene::id);
    return ids;
  }
};

using AgendaPtr = std::shared_ptr<const Agenda>;

}  // namespace planar::driver
