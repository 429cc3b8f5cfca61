#include "driver/automation/timetable.hpp"

#include "driver/state/calendar.hpp"

namespace planar::driver {
namespace {

// Otherwise a clock that has visited 2035 would silence every schedule until then.
constexpr Duration longest_jump_back = 24h;

std::string key_of(const Schedule& schedule, const ScheduleTime& time, std::size_t weekday) {
  return fmt::format("{} {} {} {}", schedule.id,
                     time.date ? date_text(*time.date) : std::string(weekday_names.at(weekday)),
                     time_of_day_text(time.at), schedule.timezone);
}

std::optional<NextChange> change_at(const std::optional<Occurrence>& occurrence) {
  if (!occurrence) return std::nullopt;
  return NextChange{occurrence->at, occurrence->schedule->id, occurrence->time->scene->id};
}

std::set<std::string> keys_of(const Agenda& agenda) {
  std::set<std::string> keys;
  for (const auto& schedule : agenda.schedules) {
    for (const auto& time : schedule.times) {
      for (std::size_t weekday = 0; weekday < weekday_names.size(); ++weekday) {
        if (time.date || time.days[weekday]) keys.insert(key_of(schedule, time, weekday));
      }
    }
  }
  return keys;
}

}  // namespace

void Timetable::start_over(AgendaPtr agenda) {
  agenda_ = std::move(agenda);
  tracks_.clear();
  zones_.clear();
  members_.clear();
  next_time_.reset();
  is_new_ = true;
}

void Timetable::add(const Settings& display, Ledger& ledger) {
  auto& member = members_.emplace_back(Member{display.id, &ledger});
  for (const auto& schedule : agenda_->schedules) {
    if (!schedule.covers(display)) continue;
    const auto& zone = schedule.zone_for(display);
    auto track = std::ranges::find_if(
        tracks_, [&](const Track& each) { return each.schedule == &schedule && each.zone == zone; });
    if (track == tracks_.end()) track = tracks_.insert(track, {&schedule, zone});
    member.tracks.push_back(static_cast<std::size_t>(track - tracks_.begin()));
    zones_.insert(zone);
  }
}

Expected<void> Timetable::check_clock(WallTime now) const {
  for (const auto& zone : zones_) {
    if (const auto time = local_time(zone, now); !time) return tl::unexpected(time.error());
  }
  return local_time("UTC", now).map([](LocalTime) {});
}

bool Timetable::catch_up(WallTime now, WallTime configured_at) {
  const bool has_jumped_back = mark_.reached > now + longest_jump_back;
  const auto after = has_jumped_back ? now : mark_.reached.value_or(configured_at);
  mark_.reached = std::max(after, now);
  if (!is_new_ && !has_jumped_back && next_time_.value_or(WallTime::max()) > now) return false;

  std::vector<std::vector<Occurrence>> passed;
  for (const auto& track : tracks_) {
    std::erase_if(
        passed.emplace_back(latest_occurrences(*track.schedule, track.zone, after, now)),
        [&](const Occurrence& each) {
          return is_new_ && each.at <= configured_at &&
                 !mark_.known_times.contains(key_of(*each.schedule, *each.time, weekday_of(each.day)));
        });
  }
  for (const auto& member : members_) {
    if (has_jumped_back && !(*member.ledger)->debts.empty())
      std::erase_if(member.ledger->edit().debts, [&](const Debt& debt) { return debt.since > now; });
    enter(member, passed, now, configured_at);
  }
  if (is_new_) mark_.known_times = keys_of(*agenda_);
  is_new_ = false;
  look_ahead();
  return true;
}

void Timetable::enter(const Member& member, const std::vector<std::vector<Occurrence>>& passed, WallTime now,
                      WallTime configured_at) {
  auto& ledger = *member.ledger;
  std::vector<std::string> schedules;
  std::vector<Occurrence> due;
  for (const auto track : member.tracks) {
    const bool was_in_it =
        std::ranges::count(ledger->schedules, schedules.emplace_back(tracks_[track].schedule->id)) > 0;
    std::ranges::copy_if(passed[track], std::back_inserter(due),
                         [&](const Occurrence& each) { return was_in_it || each.at > configured_at; });
  }
  std::ranges::sort(due, &Occurrence::comes_before);
  has_entered_any_ = has_entered_any_ || !due.empty();
  for (const auto& occurrence : due) ledger.owe(occurrence, Ledger::Cause::its_time, now);
  if (ledger->schedules != schedules) ledger.edit().schedules = std::move(schedules);
}

void Timetable::look_ahead() {
  next_time_.reset();
  for (auto& track : tracks_) {
    track.next = next_occurrence(*track.schedule, track.zone, *mark_.reached);
    if (track.next) next_time_ = std::min(track.next->at, next_time_.value_or(WallTime::max()));
  }
}

std::optional<NextChange> Timetable::next_change_of(const Member& member) const {
  std::optional<Occurrence> next;
  for (const auto track : member.tracks) next = sooner_of(next, tracks_[track].next);
  return change_at(next);
}

std::optional<NextChange> Timetable::next_change_of(const Schedule& schedule) const {
  std::optional<Occurrence> next;
  for (const auto& track : tracks_) {
    if (track.schedule == &schedule) next = sooner_of(next, track.next);
  }
  return change_at(next);
}

}  // namespace planar::driver
