#include "driver/automation/agenda_json.hpp"

#include "driver/state/calendar.hpp"

namespace planar::driver {
namespace {

protocol::Json schedule_time_json(const ScheduleTime& time) {
  protocol::Json json;
  if (time.date) json["date"] = date_text(*time.date);
  for (std::size_t day = 0; day < weekday_names.size(); ++day) {
    if (time.days[day]) json["days"].push_back(weekday_names.at(day));
  }
  json["at"] = time_of_day_text(time.at);
  json["scene"] = time.scene->id;
  if (time.until) json["until"] = time_of_day_text(*time.until);
  return json;
}

}  // namespace

protocol::Json scene_json(const Scene& scene) {
  auto json = protocol::Json::object();
  for (const auto& [word, code, choices] : scene.settings)
    json[word] = choices.size() == 1 ? protocol::Json(choices.front()) : protocol::Json(choices);
  return json;
}

protocol::Json schedule_json(const Schedule& schedule) {
  protocol::Json json{{"for", schedule.targets}};
  if (!schedule.timezone.empty()) json["timezone"] = schedule.timezone;
  for (const auto& [first, last] : schedule.except)
    json["except"].push_back(first == last ? date_text(first) : date_text(first) + ".." + date_text(last));
  for (const auto& time : schedule.times) json["times"].push_back(schedule_time_json(time));
  return json;
}

protocol::Json next_change_json(const std::optional<NextChange>& next) {
  if (!next) return {{"time", nullptr}, {"schedule", nullptr}, {"scene", nullptr}};
  return {{"time", timestamp_text(next->time)}, {"schedule", next->schedule}, {"scene", next->scene}};
}

}  // namespace planar::driver
