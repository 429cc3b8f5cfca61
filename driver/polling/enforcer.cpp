#include "driver/polling/enforcer.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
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
  const auto& state = channel.state();
  deadline_ = never;
  if (state.settings().hold.empty() && !state.settings().sync_clock) return std::nullopt;
  if (profile_ != &state.profile()) learn_profile(state);

  for (correcting_ = 0; correcting_ < targets_.size(); ++correcting_) {
    auto& target = targets_[correcting_];
    if (target.command->kind == protocol::Kind::clock) {
      if (channel.now() >= read_clock_at_) {
        rereads.reread(*target.command);
        read_clock_at_ = channel.now() + clock_interval;
      }
      deadline_ = std::min(deadline_, read_clock_at_);
    }
    if (!differs(channel, target)) continue;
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
  const auto& state = channel.state();
  auto& target = targets_.at(correcting_);
  const bool was_obeying = target.corrections <= prompt_corrections;
  target.corrections = result.ok() && was_obeying ? target.corrections + 1 : prompt_corrections + 1;
  const bool obeying = target.corrections <= prompt_corrections;
  target.not_before = channel.now() + (obeying ? Duration{} : target.backoff.next());
  if (obeying) {
    log::info("{}: set {} to {}, as the configuration asks", state.id(), target.command->code, target.value);
  } else if (was_obeying) {
    log::warning("{}: {} won't stay at {} ({}); it will be tried less and less often", state.id(),
                 target.command->code, target.value,
                 result.ok() ? "it keeps changing back" : result.errors.front().message);
  }
}

void Enforcer::learn_profile(const DisplayState& state) {
  profile_ = &state.profile();
  targets_.clear();
  Request request{Request::Verb::set_all};
  for (const auto& [code, value] : state.settings().hold) {
    const Request alone{Request::Verb::set_one, {{code, value}}};
    if (const auto plan = plan_request(alone, *profile_, state.settings())) {
      request.entries.edit().push_back(alone.entries.front());
    } else if (state.has_family()) {
      log::warning("{}: {} can't be held: {}", state.id(), code, plan.error().front().message);
    }
  }
  const auto ordered = plan_request(request, *profile_, state.settings());
  for (const auto& entry : ordered.value()) {
    targets_.push_back(
        {entry.command,
         protocol::decode_value(*entry.command, std::get<protocol::Bytes>(entry.intent)).value()});
  }
  const auto clock = std::ranges::find(profile_->commands, protocol::Kind::clock, &protocol::Command::kind);
  if (state.settings().sync_clock && clock != profile_->commands.end()) targets_.push_back({&*clock, "NOW"});
}

bool Enforcer::differs(const Channel& channel, const Target& target) {
  const auto& state = channel.state();
  const auto phase = channel.phase();
  const auto* value = state.value(*target.command);
  if (target.command->is_power()) {
    // A display that is offline may just be asleep, so it is sent ON unless it was last known to be on.
    if (phase == Phase::offline) return target.value == "ON" && (!value || *value != target.value);
    return value && *value != target.value;
  }
  if (!value || phase != Phase::on || !state.is_identified()) return false;
  return target.command->kind == protocol::Kind::clock ? state.clock_is_wrong() : *value != target.value;
}

}  // namespace planar::driver
