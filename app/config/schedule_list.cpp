#include "app/config/schedule_list.hpp"

#include "app/config/display_keys.hpp"
#include "app/config/scene_list.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

using driver::Schedule;

std::size_t read_weekday(std::string_view word, const Node& at) {
  constexpr auto names = std::to_array<std::string_view>(
      {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});
  const auto start = text::lower(text::trim(word));
  const auto* found =
      std::ranges::find_if(names, [&](std::string_view name) { return name.starts_with(start); });
  if (start.size() < driver::weekday_names.front().size() || found == names.end())
    at.refuse(fmt::format("{} is not a day; days are like mon, mon-fri or [sat, sun]",
                          text::quoted(text::trim(word))));
  return static_cast<std::size_t>(found - names.begin());
}

// A range may run over the weekend, as fri-mon does.
driver::Weekdays read_days(const Node& node) {
  driver::Weekdays days;
  for (const auto* item : node.one_or_many()) {
    for (const auto range : text::split(item->text("days"), ',')) {
      const auto dash = range.find('-');
      auto day = read_weekday(range.substr(0, dash), *item);
      const auto last = dash == std::string_view::npos ? day : read_weekday(range.substr(dash + 1), *item);
      for (days.set(last); day != last; day = (day + 1) % days.size()) days.set(day);
    }
  }
  if (days.none()) node.refuse("days is empty; leave it out for every day");
  return days;
}

std::chrono::local_days read_date(std::string_view text, const Node& at) {
  const auto date = driver::parse_date(text::trim(text));
  if (!date) at.refuse(fmt::format("{} is not a date such as 2027-12-24", text::quoted(text::trim(text))));
  return *date;
}

driver::DateRange read_date_range(const Node& node) {
  const std::string_view text = node.text("a date");
  const auto dots = text.find("..");
  const auto first = read_date(text.substr(0, dots), node);
  const auto last = dots == std::string_view::npos ? first : read_date(text.substr(dots + 2), node);
  if (last < first) node.refuse(fmt::format("{} ends before it begins", text::quoted(text)));
  return {first, last};
}

std::chrono::seconds read_time_of_day(const Node& node, std::string_view what) {
  const auto time = driver::parse_time_of_day(text::trim(node.text(what)));
  if (!time)
    node.refuse(
        fmt::format("{} must be a time from 00:00 to 23:59:59, not {}", what, text::quoted(node.scalar)));
  return *time;
}

driver::ScheduleTime read_schedule_time(const Node& node, const driver::Agenda& agenda) {
  node.expect_keys("a time", {"at", "scene", "days", "date", "until"});
  const auto* at = node.find("at");
  const auto* scene = node.find("scene");
  if (!at || !scene) node.refuse(R"(a time needs `at` and `scene`, as in {at: "07:00", scene: day})");
  driver::ScheduleTime time{.at = read_time_of_day(*at, "at"),
                            .scene = agenda.scene(read_scene_id(*scene, agenda.scene_ids()))};
  if (const auto* until = node.find("until")) time.until = read_time_of_day(*until, "until");
  const auto* days = node.find("days");
  if (const auto* date = node.find("date")) {
    if (days) days->refuse("a time has `days` or `date`, and not both");
    time.date = read_date(date->text("date"), *date);
  } else {
    time.days = days ? read_days(*days) : driver::Weekdays{}.set();
  }
  return time;
}

}  // namespace

std::vector<const Node*> targets_of_schedule(const Node& schedule) {
  const auto* targets = schedule.find("for");
  return targets ? targets->one_or_many() : std::vector<const Node*>{};
}

void check_target(const Node& target, const std::set<std::string>& ids) {
  if (ids.contains(target.scalar)) return;
  const auto hint =
      ids.empty() ? "" : "; the nearest is " + text::nearest(target.scalar, {ids.begin(), ids.end()});
  target.refuse(fmt::format("{} is neither a group nor a display{}", target.scalar, hint),
                Mistake::Cause::dangling);
}

Schedule read_schedule(const Node::Entry& entry, const driver::Agenda& agenda) {
  const auto& [key, node] = entry;
  if (agenda.schedules.size() == most_schedules)
    key->refuse(fmt::format("a gateway takes {} schedules at most", most_schedules));
  Schedule schedule{read_id(*key, "a schedule's id")};
  // `next` is what `check` adds, and is passed over so that its output stays a configuration.
  node->expect_keys("a schedule", {"for", "times", "timezone", "except", "next"});
  for (const auto* target : targets_of_schedule(*node))
    schedule.targets.insert(read_id(*target, "a group's or display's id"));
  if (schedule.targets.empty())
    key->refuse(fmt::format("the schedule {} needs `for`, with its groups and displays", schedule.id));
  if (const auto* zone = node->find("timezone")) schedule.timezone = read_time_zone(*zone);
  if (const auto* except = node->find("except")) {
    if (except->items.size() > most_exceptions)
      except->refuse(fmt::format("except has {} dates or ranges at most", most_exceptions));
    for (const auto* item : except->one_or_many()) schedule.except.push_back(read_date_range(*item));
  }
  const auto* times = node->find("times");
  if (!times || times->items.empty())
    (times ? *times : *key)
        .refuse(R"(a schedule needs `times`: a list of items like - {at: "07:00", scene: day})");
  for (const auto& item : times->items) schedule.times.push_back(read_schedule_time(*item, agenda));
  auto all_times = schedule.times.size();
  for (const auto& earlier : agenda.schedules) all_times += earlier.times.size();
  if (all_times > most_times)
    key->refuse(fmt::format("the schedules have {} times at most, all together", most_times));
  return schedule;
}

void warn_of_schedules_in_utc(const std::vector<Schedule>& schedules,
                              const std::vector<driver::Settings>& displays) {
  for (const auto& schedule : schedules) {
    const auto follows_host = [&](const driver::Settings& display) {
      return schedule.zone_for(display).empty() && schedule.covers(display);
    };
    if (std::ranges::none_of(displays, follows_host)) continue;
    if (driver::host_zone_is_utc_by_default())
      log::warning(
          "the schedule {} runs in UTC, which is this host's time zone; for another, or to end this warning, "
          "set `timezone` or TZ",
          schedule.id);
    return;
  }
}

}  // namespace planar::app
