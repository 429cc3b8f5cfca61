#include "app/config/idle_entries.hpp"

#include "driver/state/calendar.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using driver::Schedule;

constexpr std::size_t idle_entries_named = 3;

// The latest first, since a slip in the year is among those.
std::vector<std::string> past_dates(const Schedule& schedule, WallTime now) {
  // This day has begun in every time zone.
  const std::chrono::local_days today{std::chrono::floor<std::chrono::days>(now - 12h).time_since_epoch()};
  std::set<std::chrono::local_days, std::greater<>> days;
  for (const auto& range : schedule.except) days.insert(range.last);
  for (const auto& time : schedule.times) days.insert(time.date.value_or(today));
  std::vector<std::string> past;
  std::transform(days.upper_bound(today), days.end(), std::back_inserter(past), driver::date_text);
  return past;
}

// The ids of the displays, by the setting's code.
std::map<std::string, std::vector<std::string>> holds_in_the_way(
    const Schedule& schedule, const std::vector<driver::Settings>& displays) {
  std::map<std::string, std::vector<std::string>> holders;
  for (const auto& display : displays) {
    for (const auto& [code, value] : display.hold) {
      if (schedule.covers(display) && schedule.sets(code)) holders[code].push_back(display.id);
    }
  }
  return holders;
}

bool is_idle_baseline(const driver::Scene& scene, const std::vector<driver::Settings>& displays) {
  const auto is_power = [](const auto& setting) { return setting.code == protocol::power_code; };
  const auto has_it = [&](const auto& display) { return std::ranges::count(display.baseline, scene.id) > 0; };
  return std::ranges::all_of(scene.settings, is_power) && std::ranges::any_of(displays, has_it);
}

std::vector<std::string> displays_with_cut_entities(const Config& config) {
  std::vector<std::string> ids;
  for (const auto& display : config.displays) {
    const auto& asked = config.entities.of(display.id);
    const auto loses_any = [&](const protocol::ProfilePtr& profile) {
      return config.entities.fitted_to(display, *profile) != asked;
    };
    if (!asked.added.empty() &&
        std::ranges::any_of(display.profile ? std::vector{display.profile} : protocol::families(), loses_any))
      ids.push_back(display.id);
  }
  return ids;
}

}  // namespace

std::vector<std::string> describe_idle_entries(const Config& config, WallTime now) {
  std::vector<std::string> messages;
  for (const auto& schedule : config.agenda->schedules) {
    if (const auto past = past_dates(schedule, now); !past.empty())
      messages.push_back(fmt::format("the schedule {} has dates that have passed: {}", schedule.id,
                                     text::join_first(idle_entries_named, past)));
    for (const auto& [code, ids] : holds_in_the_way(schedule, config.displays))
      messages.push_back(fmt::format("the schedule {} never writes {} where that is held: {}", schedule.id,
                                     code, text::join_first(idle_entries_named, ids)));
  }
  for (const auto& scene : config.agenda->scenes) {
    if (is_idle_baseline(*scene, config.displays))
      messages.push_back(
          fmt::format("the baseline {} writes nothing, since a baseline leaves out power", scene->id));
  }
  if (const auto ids = displays_with_cut_entities(config); !ids.empty())
    messages.push_back("`entities` lists commands that get no entity, since `states` leaves them out: " +
                       text::join_first(idle_entries_named, ids));
  return messages;
}

}  // namespace planar::app
