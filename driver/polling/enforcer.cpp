#include "driver/polling/enforcer.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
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

std::optional<Entry> Enforcer::correction(const Channel& channel, Rereads& rereads) {
  deadline_ = never;
  if (state_.settings().hold.empty() && !state_.settings().sync_clock) return std::nullopt;
  if (profile_ != &state_.profile()) learn_profile();

  for (correcting_ = 0; correcting_ < targets_.size(); ++correcting_) {
    auto& target = targets_[correcting_];
    if (target.command->kind == protocol::Kind::clock && !may_set_clock(channel, target, rereads)) continue;
    if (!differs(channel, target)) {
      review(channel, target);
      continue;
    }
    if (channel.now() < target.not_before) {
      deadline_ = std::min(deadline_, target.not_before);
      continue;
    }
    if (channel.now() > target.not_before + time_to_forgive) {
      target.corrections = 0;
      target.backoff.reset();
    }
    return Entry{target.command->code, target.value};
  }
  return std::nullopt;
}

void Enforcer::finished(const Channel& channel, const Result& result) {
  auto& target = targets_.at(correcting_);
  const bool was_obeying = target.corrections <= prompt_corrections;
  target.corrections = result.ok() && was_obeying ? target.corrections + 1 : prompt_corrections + 1;
  const bool obeying = target.corrections <= prompt_corrections;
  target.not_before = channel.now() + (obeying ? Duration{} : target.backoff.next());
  if (obeying) {
    log::info("{}: set {} to {}, as the configuration asks", state_.id(), target.command->code, target.value);
  } else if (was_obeying) {
    log::warning("{}: {} won't stay at {} ({}); it will be tried less and less often", state_.id(),
                 target.command->code, target.value,
                 result.ok() ? "it keeps changing back" : result.errors.front().message);
  }

  if (result.ok() && !obeying && target.took_last) {
    target.met_from = channel.now() + time_to_forgive;
    note_unmet(target, "the display takes it, and keeps changing back");
  }
  target.took_last = result.ok();
  // A display that has gone off or away has its status to say so.
  if (!result.ok() && (target.command->is_power() || channel.phase() == Phase::on)) {
    const auto& [code, message, command] = result.errors.front();
    if (code == ErrorCode::refused) note_unmet(target, fmt::format("the display refuses it ({})", message));
    if (code != ErrorCode::refused && code != ErrorCode::cancelled && code != ErrorCode::wrong_display)
      note_unmet(target, message);
  }
}

void Enforcer::learn_profile() {
  for (const auto& setting : std::vector(state_.unmet())) state_.note_met(setting.code);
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
  for (const auto& entry : ordered.value()) {
    targets_.push_back(
        {entry.command,
         protocol::decode_value(*entry.command, std::get<protocol::Bytes>(entry.intent)).value()});
  }
  const auto clock = std::ranges::find(profile_->commands, protocol::Kind::clock, &protocol::Command::kind);
  if (state_.settings().sync_clock && clock != profile_->commands.end()) targets_.push_back({&*clock, "NOW"});
}

bool Enforcer::may_set_clock(const Channel& channel, const Target& clock, Rereads& rereads) {
  if (channel.now() >= read_clock_at_) {
    rereads.reread(*clock.command);
    read_clock_at_ = channel.now() + clock_interval;
    const bool is_too_early = awaits_time_sync_();
    const auto time = local_time(state_.settings().timezone, wall_time_());
    if (!time && !is_too_early) note_unmet(clock, time.error());
    trusts_host_time_ = time && !is_too_early;
  }
  deadline_ = std::min(deadline_, read_clock_at_);
  return trusts_host_time_;
}

// `target` needs no correction just now: it is right, or nothing is known of it.
void Enforcer::review(const Channel& channel, const Target& target) {
  const auto* value = state_.value(*target.command);
  if (!value) {
    if (channel.unsupported().contains(target.command->code))
      note_unmet(target, "the display doesn't answer when it is asked for this setting");
    return;
  }
  const bool is_right =
      target.command->kind == protocol::Kind::clock ? !state_.clock_is_wrong() : *value == target.value;
  if (is_right && channel.now() >= target.met_from) state_.note_met(target.command->code);
}

void Enforcer::note_unmet(const Target& target, std::string_view cause) {
  const bool is_clock = target.command->kind == protocol::Kind::clock;
  state_.note_unmet({target.command->code, is_clock ? "the right time" : target.value,
                     in_plain_words(cause, *profile_, target.command->code)});
}

bool Enforcer::differs(const Channel& channel, const Target& target) const {
  const auto phase = channel.phase();
  const auto* value = state_.value(*target.command);
  if (state_.unit() == Unit::wrong) return false;
  if (target.command->is_power()) {
    // A display that is offline may just be asleep, so it is sent ON unless it was last known to be on.
    if (phase == Phase::offline) return target.value == "ON" && (!value || *value != target.value);
    return value && *value != target.value;
  }
  if (!value || phase != Phase::on || !state_.is_cleared()) return false;
  return target.command->kind == protocol::Kind::clock ? state_.clock_is_wrong() : *value != target.value;
}

}  // namespace planar::driver
