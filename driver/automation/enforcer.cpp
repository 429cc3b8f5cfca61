#include "driver/automation/enforcer.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
#include "driver/request/scene_values.hpp"
#include "protocol/profile/plain_words.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// This many corrections in a row are made at once, since someone may try the remote a few times. More than
// that means that the display keeps changing back by itself, and further ones are spaced out.
constexpr int prompt_corrections = 5;
constexpr Duration time_to_forgive = 1min;
// The display's clock shows no seconds. Reads at this interval fall on a different second of the minute each
// time, so one of them soon shows a drift that is only just over a minute.
constexpr Duration clock_interval = 47s;

}  // namespace

void Enforcer::force(const Wishes& wishes, ScenePtr overriding) {
  if (!overriding && !overriding_) return;
  overriding_ = std::move(overriding);
  if (profile_ != &state_.profile()) learn_profile();
  std::erase_if(targets_, [&](const Target& target) {
    const bool has_left = target.is_forced() && std::ranges::count(wishes, target.wish) == 0;
    if (has_left) state_.note_met(target.wish.command->code);
    return has_left;
  });
  for (const auto& wish : wishes) {
    if (std::ranges::count(targets_, wish, &Target::wish) == 0) targets_.push_back({wish});
  }
  std::ranges::stable_sort(targets_, {}, [&](const Target& target) {
    const auto& [command, value, origin] = target.wish;
    return command->is_power() && !target.is_forced() ? 0 : place_in_writing(*profile_, *command, value);
  });
  mark_outranked();
}

void Enforcer::mark_outranked() {
  for (auto& target : targets_) {
    const auto& [command, value, origin] = target.wish;
    const bool was_outranked = target.is_outranked;
    target.is_outranked = origin.source == Source::hold && overriding_ &&
                          outranks_hold(*overriding_, *command, value, *profile_, state_.settings());
    if (target.is_outranked == was_outranked) continue;
    state_.note_met(command->code);
    target = {.wish = target.wish, .is_outranked = target.is_outranked};
  }
}

std::optional<Step> Enforcer::correction() {
  deadline_ = never;
  if (state_.settings().hold.empty() && !state_.settings().sync_clock && !overriding_) return std::nullopt;
  if (profile_ != &state_.profile()) learn_profile();

  for (auto& target : targets_) {
    if (target.is_outranked || (target.is_clock() && !may_set_clock(target))) continue;
    if (!differs(target)) {
      review(target);
      continue;
    }
    if (channel_.now() < target.not_before) {
      deadline_ = std::min(deadline_, target.not_before);
      continue;
    }
    if (channel_.now() > target.not_before + time_to_forgive) {
      target.corrections = 0;
      target.backoff.reset();
    }
    return Step{Step::Purpose::keep, target.wish};
  }
  return std::nullopt;
}

std::vector<std::string> Enforcer::take_unread() {
  std::vector<std::string> codes;
  for (auto& target : targets_) {
    const auto& command = *target.wish.command;
    if (target.was_asked_for || target.is_clock() || target.is_outranked || !state_.has(command) ||
        state_.value(command))
      continue;
    target.was_asked_for = true;
    codes.push_back(command.code);
  }
  return codes;
}

void Enforcer::finished(const Wish& wish, const Result& result) {
  const auto found = std::ranges::find_if(targets_, [&](const Target& each) {
    return each.wish.command->code == wish.command->code && each.wish.origin == wish.origin;
  });
  if (found == targets_.end()) return;
  auto& target = *found;
  const auto& code = wish.command->code;
  const bool was_obeying = target.corrections <= prompt_corrections;
  target.corrections = result.ok() && was_obeying ? target.corrections + 1 : prompt_corrections + 1;
  const bool obeying = target.corrections <= prompt_corrections;
  target.not_before = channel_.now() + (obeying ? Duration{} : target.backoff.next());
  if (obeying && !target.is_forced()) {
    log::info("{}: set {} to {}, as the configuration asks", state_.id(), code, wish.value);
  } else if (was_obeying && !obeying) {
    log::warning("{}: {} won't stay at {} ({}); it will be tried less and less often", state_.id(), code,
                 wish.value, result.ok() ? "it keeps changing back" : result.errors.front().message);
  }

  if (result.ok() && !obeying && target.took_last) {
    target.met_from = channel_.now() + time_to_forgive;
    note_unmet(target, "the display takes it, and keeps changing back");
  }
  target.took_last = result.ok();
  if (result.ok()) return;
  if (const auto cause = cause_of_unmet(wish, result.errors.front(), channel_.phase()))
    note_unmet(target, *cause);
}

void Enforcer::learn_profile() {
  for (const auto& setting : profile_ ? state_.unmet() : std::vector<Unmet>{}) state_.note_met(setting.code);
  profile_ = &state_.profile();
  targets_.clear();
  Request request{Request::Verb::set_all};
  for (const auto& [code, value] : state_.settings().hold) {
    const Request alone{Request::Verb::set_one, {{code, value}}};
    if (const auto plan = plan_request(alone, *profile_, state_.settings())) {
      request.entries.edit().push_back(alone.entries.front());
    } else if (state_.has_family()) {
      log::warning("{}: {} can't be held: {}", state_.id(), code, plan.error().front().message);
      const auto& error = plan.error().front();
      state_.note_unmet({code, value,
                         error.code == ErrorCode::unknown_command
                             ? "this model has no such setting"
                             : in_plain_words(error.message, *profile_, code)});
    }
  }
  const auto ordered = plan_request(request, *profile_, state_.settings());
  for (const auto& [command, intent] : ordered.value()) {
    targets_.push_back({{command,
                         protocol::decode_value(*command, std::get<protocol::Bytes>(intent)).value(),
                         {Source::hold}}});
  }
  const auto clock = std::ranges::find(profile_->commands, protocol::Kind::clock, &protocol::Command::kind);
  if (state_.settings().sync_clock && clock != profile_->commands.end())
    targets_.push_back({{&*clock, "NOW", {Source::clock}}});
}

bool Enforcer::may_set_clock(const Target& clock) {
  if (channel_.now() >= read_clock_at_) {
    rereads_.reread(*clock.wish.command);
    read_clock_at_ = channel_.now() + clock_interval;
    const bool is_too_early = circumstances_.awaits_time_sync();
    const auto time = local_time(state_.settings().timezone, circumstances_.wall_time());
    if (!time && !is_too_early) note_unmet(clock, time.error());
    trusts_host_time_ = time && !is_too_early;
  }
  deadline_ = std::min(deadline_, read_clock_at_);
  return trusts_host_time_;
}

// `target` needs no correction just now: it is right, or nothing is known of it.
void Enforcer::review(const Target& target) {
  const auto& command = *target.wish.command;
  const auto* value = state_.value(command);
  if (target.is_forced() && channel_.phase() == Phase::offline) return;
  if (!value) {
    if (channel_.unsupported().contains(command.code))
      note_unmet(target, "the display doesn't answer when it is asked for this setting");
    return;
  }
  const bool is_right = target.is_clock() ? !state_.clock_is_wrong() : *value == target.wish.value;
  if (is_right && channel_.now() >= target.met_from) state_.note_met(command.code);
}

void Enforcer::note_unmet(const Target& target, std::string_view cause) {
  const auto& [command, value, origin] = target.wish;
  state_.note_unmet({command->code, target.is_clock() ? "the right time" : value,
                     in_plain_words(cause, *profile_, command->code), origin});
}

bool Enforcer::differs(const Target& target) const {
  const auto& [command, wanted, origin] = target.wish;
  const auto phase = channel_.phase();
  const auto* value = state_.value(*command);
  if (state_.unit() == Unit::wrong) return false;
  if (command->is_power()) {
    // A display that is offline may just be asleep, so it is sent ON unless it was last known to be on. An
    // override's tries are Errands.
    if (phase == Phase::offline) return !target.is_forced() && wanted == "ON" && (!value || *value != wanted);
    return value && *value != wanted;
  }
  if (phase != Phase::on || !state_.is_cleared()) return false;
  // A display may take a setting that it won't tell.
  if (!value)
    return target.is_forced() && !target.took_last && channel_.unsupported().misses(command->code) > 0;
  return target.is_clock() ? state_.clock_is_wrong() : *value != wanted;
}

}  // namespace planar::driver
