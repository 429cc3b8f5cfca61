#include "driver/automation/docket.hpp"

#include "protocol/profile/catalog.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

constexpr Duration smallest_jump_of_clock = 5s;

}  // namespace

Docket::Docket(const Parts& parts, AgendaPtr agenda, Ledger& ledger)
    : state_(parts.state),
      channel_(parts.channel),
      rereads_(parts.rereads),
      circumstances_(parts.circumstances),
      enforcer_(parts.enforcer),
      ledger_(ledger) {
  follow(std::move(agenda));
}

void Docket::follow(AgendaPtr agenda) {
  brief_.emplace(std::move(agenda), state_);
  for (const auto* schedule : brief_->schedules()) {
    for (const auto& time : schedule->times) {
      for (const auto& setting : time.scene->settings) state_.watch(setting.code);
    }
  }
  if (state_.follow_too(brief_->agenda().baseline_codes(state_.settings()))) rereads_.plan_anew();
  errands_.forget_failures();
  baseline_.forget_unit();
  planned_revision_.reset();
}

void Docket::review(std::optional<NextChange> next) {
  next_ = std::move(next);
  planned_revision_.reset();
  if (!may_learn_of_debts()) {
    for (const auto& [code, made] : std::exchange(early_requests_, {})) {
      const auto debt = std::ranges::find(ledger_->debts, code, &Debt::code);
      const bool is_outdated =
          debt != ledger_->debts.end() && debt->since > wall_time() - (channel_.now() - made);
      if (!is_outdated && !wish_for(code, brief_->forced(ledger_, state_.profile())))
        ledger_.cancel_debt(code);
    }
  }
  advance();
}

void Docket::display_replaced() {
  was_replaced_ = true;
  errands_.forget_failures();
  baseline_.forget_unit();
  planned_revision_.reset();
}

void Docket::advance() {
  deadline_ = never;
  if (!is_recalling()) {
    if (ledger_->override) mind_end_of_override();
    if ((!ledger_->debts.empty() || ledger_->held_up_since) && circumstances_.trusts_clock) {
      const auto now = wall_time();
      for (const auto& debt : ledger_.take_lapsed_debts(now)) tell_of_lapse(debt);
      if (const auto lapse = ledger_.next_lapse())
        deadline_ = std::min(deadline_, channel_.now() + std::min<Duration>(*lapse - now, 24h));
    }
  }
  refresh();
}

void Docket::tell_of_lapse(const Debt& debt) const {
  const auto wish = brief_->wish_of(debt, state_.profile());
  if (wish && !shows(*wish))
    tell_of_failure(debt, ErrorCode::expired, "it became too late to make up for the scene " + debt.scene);
}

void Docket::tell_of_failure(const Debt& debt, ErrorCode code, std::string message) const {
  state_.tell(failure_event(state_.id(), {Source::schedule, debt.schedule},
                            {.errors = {{code, std::move(message), debt.code}}}));
}

bool Docket::shows(const Wish& wish) const {
  const auto* value = state_.value(*wish.command);
  return value && *value == wish.value && state_is_current(state_, *wish.command, wish.origin) &&
         (channel_.phase() != Phase::offline || state_.is_known_off());
}

// Within a run its duration goes by a clock that doesn't jump. The stored end is kept in step with that.
void Docket::mind_end_of_override() {
  const auto& [scene, ends_at, ends] = *ledger_->override;
  const Origin origin{Source::override, scene};
  if (!overriding()) {
    log::info("{}: the scene {} has left the configuration, so its override is released", state_.id(), scene);
    change_override(std::nullopt, wall_time(), origin);
    return;
  }
  if (!ends_at || (ends == never && !circumstances_.trusts_clock)) return;
  const auto now = wall_time();
  if (ends == never) ledger_.edit().override->ends = channel_.now() + (*ends_at - now);
  const auto end = now + (ends - channel_.now());
  if (ends <= channel_.now()) {
    change_override(std::nullopt, end, origin);
    return;
  }
  if (std::chrono::abs(end - *ends_at) >= smallest_jump_of_clock) ledger_.edit().override->ends_at = end;
  deadline_ = ends;
}

std::optional<Step> Docket::prepare() {
  was_replaced_ = false;
  if (is_recalling()) {
    stage_ = Stage::waiting;
    return std::nullopt;
  }
  saver_.check_unit();
  if (circumstances_.storage == Storage::working && baseline_.check_unit(saver_)) planned_revision_.reset();
  refresh();
  if (channel_.phase() == Phase::offline && state_.is_known_off()) {
    if (const auto* off = errands_.power_off()) {
      ledger_.forget_saved(protocol::power_code);
      settle(*off);
    }
  }
  const bool has_override = ledger_->has_override_under_way();
  const bool is_early = has_override && is_getting_ready(channel_);
  auto unread = has_override && !is_early && state_.unit() != Unit::wrong ? saver_.save_what_is_known(forced_)
                                                                          : std::vector<std::string>{};
  refresh();
  errands_.review();
  if (const auto* shown = state_.programme();
      shown && shown->differences_from_baseline != baseline_.count_differences())
    publish();

  const bool must_wait = is_early || (has_override && awaits_store());
  stage_ = !unread.empty() ? Stage::pausing_reads : must_wait ? Stage::waiting : Stage::writing;
  if (unread.empty() || channel_.now() < saver_.may_read_at()) return std::nullopt;
  return Step{.purpose = Step::Purpose::save, .codes = std::move(unread)};
}

Time Docket::step_deadline() const {
  return stage_ == Stage::writing         ? errands_.deadline()
         : stage_ == Stage::pausing_reads ? saver_.may_read_at()
                                          : never;
}

bool Docket::finished(const Step& step, const Result& result) {
  using Verdict = Errands::Verdict;
  stage_ = Stage::news;
  if (was_replaced_ && !step.wish.turns_on()) return false;
  if (step.purpose == Step::Purpose::save) saver_.take_readings(step, result, forced_);
  if (step.purpose == Step::Purpose::wake) saver_.note_wake(result);
  const auto verdict = step.is_read() ? Verdict::no_news : errands_.finished(step, result);
  if (step.purpose == Step::Purpose::write_once) {
    if (verdict == Verdict::written) ledger_.forget_saved(step.wish.command->code);
    if (verdict == Verdict::written || verdict == Verdict::hopeless) settle(step.wish);
  }
  refresh();
  return verdict == Verdict::hopeless || verdict == Verdict::first_failure;
}

void Docket::note_correction(const Wish& wish, const Result& result) {
  stage_ = Stage::news;
  if (wish.turns_on() && result.ok()) saver_.note_wake(result);
}

bool Docket::is_at_work() const {
  // Until the model is known, a debt may have no errand.
  const bool has_more = !errands_.empty() || !ledger_->debts.empty();
  return stage_ != Stage::writing || awaits_store() || (has_more && is_getting_ready(channel_));
}

bool Docket::is_idle() const {
  return errands_.empty() && ledger_->debts.empty() && !ledger_->has_override_under_way() &&
         !baseline_.awaits_unit() && stage_ == Stage::writing &&
         std::min(deadline(), step_deadline()) == never;
}

Wishes Docket::wishes(Rank rank) const {
  // Until the family is known, any that has the setting says how its value is spelt.
  std::vector<const protocol::Profile*> profiles{&state_.profile()};
  if (!state_.has_family()) {
    for (const auto& family : protocol::families()) profiles.push_back(family.get());
  }
  Wishes all;
  const auto add = [&](const Wishes& wishes) {
    for (const auto& wish : wishes) {
      if (!wish_for(wish.command->code, all)) all.push_back(wish);
    }
  };
  if (rank == Rank::above_holds) {
    for (const auto* profile : profiles) add(brief_->forced(ledger_, *profile));
    return all;
  }
  add(errands_.wishes());
  for (const auto* profile : profiles) add(brief_->owed(ledger_, *profile));
  for (const auto* profile : profiles) add(brief_->baseline(*profile));
  return all;
}

std::vector<std::string> Docket::pending() const {
  std::vector<std::string> codes;
  const auto forced = wishes(Rank::above_holds);
  for (const auto& wish : forced) {
    if (!shows(wish)) codes.push_back(wish.command->code);
  }
  for (const auto& wish : errands_.wishes()) {
    const auto& code = wish.command->code;
    if (wish.origin.source != Source::baseline && !wish_for(code, forced) && !shows(wish))
      codes.push_back(code);
  }
  return codes;
}

void Docket::requested(const std::string& code) {
  if (may_learn_of_debts()) early_requests_[code] = channel_.now();
  if (wish_for(code, brief_->forced(ledger_, state_.profile()))) return;
  ledger_.cancel_debt(code);
  errands_.forget_failure(code);
  baseline_.settle(code);
  planned_revision_.reset();
}

void Docket::written_on_request(const std::string& code) {
  if (wish_for(code, forced_)) return;
  ledger_.forget_saved(code);
  baseline_.settle(code);
  planned_revision_.reset();
}

void Docket::start_override(const Scene& scene, std::optional<Duration> duration, const Origin& origin) {
  const auto now = wall_time();
  Override override{scene.id};
  if (duration) override = {scene.id, now + *duration, channel_.now() + *duration};
  change_override(std::move(override), now, origin);
  advance();
}

void Docket::release(const Origin& origin) {
  change_override(std::nullopt, wall_time(), origin);
  advance();
}

void Docket::change_override(std::optional<Override> override, WallTime time, const Origin& origin) {
  const auto state_of = [](const std::optional<Override>& each) {
    return each ? each->scene : std::string(no_override);
  };
  const Event event{Event::Kind::change,         state_.id(),       origin, std::string(override_command),
                    state_of(ledger_->override), state_of(override)};
  ledger_.set_override(std::move(override), time);
  if (event.from != event.to) state_.tell(event);
}

void Docket::set_paused(bool is_paused, const Origin& origin) {
  const bool was_paused = ledger_->is_paused;
  ledger_.set_paused(is_paused, wall_time());
  if (was_paused != is_paused) {
    state_.tell({Event::Kind::change, state_.id(), origin, std::string(schedule_command),
                 was_paused ? "OFF" : "ON", is_paused ? "OFF" : "ON"});
  }
  advance();
}

void Docket::owe_what_is_due_now() {
  const auto now = wall_time();
  std::vector<Occurrence> due;
  for (const auto* schedule : brief_->schedules()) {
    std::ranges::move(
        latest_occurrences(*schedule, schedule->zone_for(state_.settings()), WallTime::min(), now),
        std::back_inserter(due));
  }
  std::ranges::sort(due, &Occurrence::comes_before);
  for (const auto& occurrence : due) ledger_.owe(occurrence, Ledger::Cause::asked_for, now);
  advance();
}

// This is called for each exchange, so it does nothing unless something has changed.
void Docket::refresh() {
  if (planned_revision_ == ledger_.revision()) return;
  if (!is_recalling()) make_plan();
  planned_revision_ = ledger_.revision();
  stage_ = Stage::news;
  if (!ledger_.is_stored()) circumstances_.ledger_changed(state_.id());
  publish();
}

void Docket::make_plan() {
  const auto& profile = state_.profile();
  const auto owed = circumstances_.trusts_clock ? brief_->owed(ledger_, profile) : Wishes{};
  drop_what_is_void();

  forced_ = brief_->forced(ledger_, profile);
  baseline_.assign(brief_->baseline(profile));
  std::vector<const protocol::Command*> forced_commands;
  for (const auto& wish : forced_) state_.watch(forced_commands.emplace_back(wish.command)->code);
  for (const auto& wish : baseline_.wishes()) state_.watch(wish.command->code);
  rereads_.read_often(forced_commands);
  enforcer_.force(forced_, overriding());

  auto to_restore = brief_->to_restore(ledger_);
  // A display that is off can't say whether it is the unit from the old address.
  if (ledger_->saved.place != state_.settings().place())
    std::erase_if(to_restore, std::mem_fn(&Wish::turns_on));
  const auto unwritten = circumstances_.storage == Storage::working ? baseline_.take_unwritten() : Wishes{};
  errands_.assign(brief_->merge(ledger_, {owed, unwritten, to_restore}),
                  !forced_.empty() && forced_.front().turns_on() ? &forced_.front() : nullptr);
}

void Docket::drop_what_is_void() {
  if (ledger_->is_paused && brief_->schedules().empty()) ledger_.set_paused(false, wall_time());
  const auto is_void = std::bind_front(&Brief::is_void, &*brief_);
  for (const auto& debt : ledger_->debts) {
    if (brief_->lacks_value_for(debt))
      tell_of_failure(debt, ErrorCode::invalid_value,
                      "this model lacks the value in the scene " + debt.scene);
  }
  if (std::ranges::any_of(ledger_->debts, is_void)) std::erase_if(ledger_.edit().debts, is_void);

  if (ledger_->override) return;
  const auto to_restore = brief_->to_restore(ledger_);
  const auto is_needless = [&](const Values::value_type& saved) {
    const auto& code = saved.first;
    return !wish_for(code, to_restore) && (state_.is_cleared() || code == protocol::power_code);
  };
  if (std::ranges::any_of(ledger_->saved.values, is_needless))
    std::erase_if(ledger_.edit().saved.values, is_needless);
}

void Docket::settle(const Wish& wish) {
  const auto code = wish.command->code;
  if (wish.origin.source == Source::baseline) baseline_.settle(code);
  if (wish.origin.source == Source::schedule) ledger_.cancel_debt(code);
  if (wish.origin.source == Source::override) ledger_.forget_saved(code);
  planned_revision_.reset();
}

void Docket::publish() {
  if (brief_->agenda().scenes.empty()) {
    state_.set_programme(std::nullopt);
    return;
  }
  Programme programme{.is_recalled = !is_recalling(),
                      .overriding = ledger_->override ? ledger_->override->scene : "",
                      .override_ends = ledger_->override ? ledger_->override->ends_at : std::nullopt,
                      .is_paused = ledger_->is_paused,
                      .next = next_,
                      .differences_from_baseline = baseline_.count_differences()};
  for (const auto* schedule : brief_->schedules()) programme.schedules.push_back(schedule->id);
  state_.set_programme(std::move(programme));
}

}  // namespace planar::driver
