#include "driver/fleet/automation.hpp"

#include "driver/automation/ledger_json.hpp"
#include "driver/automation/steward.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {

Automation::Automation(TimerQueue& timers, Environment& environment, Fleet& fleet, Problems& problems)
    : timers_(timers), environment_(environment), fleet_(fleet), problems_(problems) {
  environment_.ledger_changed = std::bind_front(&Automation::note_change, this);
  timetable_.start_over(agenda_);
}

void Automation::configure(AgendaPtr agenda) {
  agenda_ = std::move(agenda);
  configured_at_ = timers_.now();
  take_up_fleet();
}

void Automation::take_up_fleet() {
  timetable_.start_over(agenda_);
  for (const auto* display : fleet_.displays()) {
    if (agenda_->scenes.empty() && !ledgers_.contains(display->id())) continue;
    auto& ledger = ledgers_[display->id()];
    timetable_.add(display->settings(), ledger);
    fleet_.attend(display->id(), timers_.now(), [&](Steward& steward) { steward.follow(agenda_, ledger); });
  }
  // A fleet with no display at all is likelier a list that was half saved.
  for (auto& [id, ledger] : ledgers_) {
    if (!fleet_.find(id) && !fleet_.displays().empty()) part_with(id, ledger);
  }
  follow_clock();
  review_all();
}

// What was saved and what its baseline has written stay, in case it comes back.
void Automation::part_with(const std::string& id, Ledger& ledger) {
  LedgerContents after{
      .saved = ledger->saved, .baseline_unit = ledger->baseline_unit, .baseline = ledger->baseline};
  if (!after.saved.values.empty() && left_unreleased_.insert(id).second)
    log::warning("{}: it has left the configuration before all that the override {} changed was put back", id,
                 after.saved.scene);
  if (after == ledger.contents()) return;
  ledger.edit() = std::move(after);
  note_change(id);
}

void Automation::catch_up() {
  if (follow_clock()) review_all();
}

// Returns whether the displays need a review.
bool Automation::follow_clock() {
  if (environment_.storage == Storage::recalling) return false;
  if (timetable_.members().empty() && fleet_.displays().empty()) return false;
  if (timetable_.members().empty() && timetable_.mark().known_times.empty() && doubt_.empty()) return false;
  const auto now = environment_.wall_time();
  const bool trusted_before = std::exchange(environment_.trusts_clock, judge_clock(now));
  const bool has_news =
      environment_.trusts_clock && timetable_.catch_up(now, now - (timers_.now() - configured_at_));
  if (has_news) note_change("");
  const auto offset_before =
      std::exchange(clock_offset_, now.time_since_epoch() - timers_.now().time_since_epoch());
  const bool has_jumped = std::chrono::abs(clock_offset_ - offset_before) > 1s;

  const auto next = environment_.trusts_clock ? timetable_.next_time() : std::nullopt;
  look_.set_in(next ? std::min<Duration>(*next - now, between_looks_at_the_clock)
                    : between_looks_at_the_clock);
  return has_news || has_jumped || trusted_before != environment_.trusts_clock;
}

bool Automation::judge_clock(WallTime now) {
  const auto verdict = environment_.awaits_time_sync()
                           ? planar::fail("this host has just started, and has yet to synchronise its clock")
                           : timetable_.check_clock(now);
  auto doubt =
      verdict || agenda_->schedules.empty() ? "" : "no schedule runs for now, since " + verdict.error();
  if (doubt != doubt_) {
    if (!doubt.empty()) {
      log::warning("{}", doubt);
      problems_.report_unlogged({problem::not_as_wanted, doubt}, doubt);
    }
    problems_.resolve(problem::not_as_wanted, std::exchange(doubt_, std::move(doubt)));
  }
  return verdict.has_value();
}

void Automation::review_all() {
  for (const auto& member : timetable_.members()) {
    fleet_.attend(member.id, timers_.now(), [&](Steward& steward) {
      steward.edit_docket()->review(environment_.trusts_clock ? timetable_.next_change_of(member)
                                                              : std::nullopt);
    });
  }
}

bool Automation::release_all_but(const std::vector<Settings>& staying) {
  std::set<std::string_view> leaving;
  for (const auto& member : timetable_.members()) {
    if ((*member.ledger)->has_override_under_way()) leaving.insert(member.id);
  }
  for (const auto& display : staying) leaving.erase(display.id);
  bool is_at_it = false;
  for (const auto id : leaving) {
    if (const auto& override = ledgers_.at(std::string(id))->override) {
      log::info("{}: it is leaving the configuration, so its override is released first", id);
      fleet_.attend(id, timers_.now(),
                    [origin = Origin{Source::override, override->scene}](Steward& steward) {
                      steward.edit_docket()->release(origin);
                    });
    }
    is_at_it = is_at_it || fleet_.is_being_seen_to(id);
  }
  return is_at_it;
}

void Automation::await_recall(std::function<void(Duration)> on_change) {
  on_change_ = std::move(on_change);
  environment_.storage = Storage::recalling;
}

bool Automation::has_recalled() const {
  return environment_.storage == Storage::working || environment_.storage == Storage::failed;
}

// Once a time has run without the store, the store's debts are older than what the displays show.
void Automation::recall(const LedgerTexts& stored) {
  const bool is_outdated = timetable_.has_entered_any();
  const auto take_mark = [&](TimetableMark mark) {
    if (!is_outdated) timetable_.recall(std::move(mark));
  };
  for (const auto& [id, text] : stored) {
    const auto take_ledger = [&, &id = id](LedgerContents earlier) {
      if (is_outdated) earlier.debts.clear();
      ledgers_[id].recall(std::move(earlier), environment_.wall_time());
    };
    const auto outcome = id.empty() ? parse_mark(text).map(take_mark) : parse_ledger(text).map(take_ledger);
    if (!outcome)
      log::warning("the store's record of {} can't be read, and is left out: {}",
                   id.empty() ? "the schedules" : id + "'s override and schedules", outcome.error());
  }
  environment_.storage = Storage::working;
  take_up_fleet();
  if (!changed_.empty()) on_change_({});
}

void Automation::set_store_works(bool works) {
  if (works && !has_recalled()) return;
  const auto storage = works ? Storage::working : has_recalled() ? Storage::failed : Storage::overdue;
  if (std::exchange(environment_.storage, storage) == storage) return;
  follow_clock();
  review_all();
}

Automation::Changes Automation::take_changes() {
  Changes changes;
  if (!has_recalled()) return changes;
  for (const auto& id : std::exchange(changed_, {})) {
    if (id.empty()) {
      changes.texts[id] = mark_text(timetable_.mark());
    } else {
      const auto& ledger = ledgers_.at(id);
      changes.texts[id] = ledger_text(ledger.contents());
      changes.revisions[id] = ledger.revision();
    }
  }
  return changes;
}

void Automation::note_stored(const Revisions& revisions) {
  for (const auto& [id, revision] : revisions) {
    auto& ledger = ledgers_.at(id);
    ledger.note_stored(revision);
    if (ledger.is_stored() && fleet_.find(id))
      fleet_.attend(id, timers_.now(), [](Steward& steward) { steward.edit_docket()->note_stored(); });
  }
}

void Automation::store_everything_again() {
  for (const auto& [id, ledger] : ledgers_) note_change(id);
  if (!ledgers_.empty()) note_change("");
}

// An override waits for the disk. A schedule doesn't, and most of its debts are settled in a moment.
void Automation::note_change(const std::string& id) {
  changed_.insert(id);
  const auto ledger = ledgers_.find(id);
  const bool is_awaited = ledger != ledgers_.end() && ledger->second->has_override_under_way();
  on_change_(is_awaited ? 10ms : 200ms);
}

}  // namespace planar::driver
