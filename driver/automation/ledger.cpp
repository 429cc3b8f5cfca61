#include "driver/automation/ledger.hpp"

#include <algorithm>
#include <utility>

namespace planar::driver {

void Ledger::owe(const Occurrence& occurrence, Cause cause, WallTime now) {
  auto& debts = edit().debts;
  const auto& scene = *occurrence.time->scene;
  const bool is_too_late = occurrence.until && *occurrence.until <= now;
  for (const auto& setting : scene.settings) {
    Debt debt{.code = setting.code,
              .schedule = occurrence.schedule->id,
              .scene = scene.id,
              .since = cause == Cause::asked_for ? now : occurrence.at,
              .until = is_too_late && cause == Cause::asked_for ? std::nullopt : occurrence.until,
              .ignores_pause = cause == Cause::asked_for};
    if (!debt.until && setting.code == protocol::power_code && setting.choices.front() == "OFF")
      debt.lapses = debt.since + power_off_lapses_after;
    std::erase_if(debts, [&](const Debt& older) { return older.code == debt.code; });
    debts.push_back(std::move(debt));
  }
}

std::vector<Debt> Ledger::take_lapsed_debts(WallTime now) {
  // The clock has jumped back.
  if (contents_.held_up_since > now) edit().held_up_since = now;
  const auto has_lapsed = [&](const Debt& debt) { return end_of(debt).value_or(WallTime::max()) <= now; };
  std::vector<Debt> lapsed;
  std::ranges::copy_if(contents_.debts, std::back_inserter(lapsed), has_lapsed);
  if (!lapsed.empty()) std::erase_if(edit().debts, has_lapsed);
  return lapsed;
}

std::optional<WallTime> Ledger::next_lapse() const {
  std::optional<WallTime> next;
  for (const auto& debt : contents_.debts) {
    if (const auto end = end_of(debt); end && (!next || end < next)) next = end;
  }
  return next;
}

std::optional<WallTime> Ledger::end_of(const Debt& debt) const {
  const auto& held_up = contents_.held_up_since;
  const bool is_put_off = held_up && debt.lapses > held_up && (contents_.override || !debt.ignores_pause);
  return debt.until ? debt.until : is_put_off ? std::nullopt : debt.lapses;
}

void Ledger::cancel_debt(std::string_view code) {
  const auto is_for_it = [&](const Debt& debt) { return debt.code == code; };
  if (std::ranges::any_of(contents_.debts, is_for_it)) std::erase_if(edit().debts, is_for_it);
}

void Ledger::forget_saved(std::string_view code) {
  if (const auto saved = contents_.saved.values.find(code); saved != contents_.saved.values.end())
    edit().saved.values.erase(saved);
}

void Ledger::set_paused(bool is_paused, WallTime now) {
  was_told_of_pause_ = true;
  edit().is_paused = is_paused;
  for (auto& debt : contents_.debts) debt.ignores_pause = false;
  note_hold_up(now);
}

void Ledger::set_override(std::optional<Override> override, WallTime now) {
  was_told_of_override_ = true;
  edit().override = std::move(override);
  note_hold_up(now);
}

void Ledger::recall(LedgerContents earlier, WallTime now) {
  auto own = std::exchange(edit(), std::move(earlier));
  // What was saved first is what the display had before any override.
  auto& saved = contents_.saved;
  const bool are_two_units = !own.saved.unit.empty() && !saved.unit.empty() && own.saved.unit != saved.unit;
  if (saved.values.empty() || are_two_units) {
    saved = std::move(own.saved);
  } else {
    saved.values.merge(own.saved.values);
  }
  if (was_told_of_pause_) set_paused(own.is_paused, now);
  if (was_told_of_override_) set_override(std::move(own.override), now);
  if (!own.debts.empty()) contents_.debts = std::move(own.debts);
}

void Ledger::note_hold_up(WallTime now) {
  auto& since = contents_.held_up_since;
  if (contents_.is_paused || contents_.override) {
    if (!since) since = now;
    return;
  }
  for (auto& debt : contents_.debts) {
    if (since && debt.lapses > since)
      *debt.lapses += std::max(now - std::max(*since, debt.since), WallTime::duration{});
  }
  since.reset();
}

}  // namespace planar::driver
