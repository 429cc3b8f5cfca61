#include "driver/polling/enforcer.hpp"

#include <algorithm>

#include "driver/request/request_plan.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// Someone may try the remote a few times. More than that is a display which keeps changing back.
constexpr int prompt_corrections = 5;
constexpr Duration end_of_spell = 1min;
// Under a minute, and no divisor of one: the reads fall on changing seconds, and so find the exact drift.
constexpr Duration clock_interval = 47s;

}  // namespace

std::optional<Entry> Keeper::correction(Context& context) {
  deadline_ = never;
  if (context.settings().hold.empty() && !context.settings().sync_clock) return std::nullopt;
  if (profile_ != &context.profile()) learn_profile(context);

  for (correcting_ = 0; correcting_ < kept_.size(); ++correcting_) {
    auto& kept = kept_[correcting_];
    if (kept.command->kind == protocol::Kind::clock) {
      if (context.now >= read_clock_at_) {
        context.polls.refresh(kept.command->read_with);
        read_clock_at_ = context.now + clock_interval;
      }
      deadline_ = std::min(deadline_, read_clock_at_);
    }
    if (!differs(context, kept)) continue;
    if (context.now < kept.not_before) {
      deadline_ = std::min(deadline_, kept.not_before);
      continue;
    }
    if (context.now > kept.not_before + end_of_spell) {
      kept.corrections = 0;
      kept.backoff.reset();
    }
    return Entry{kept.command->code, kept.value};
  }
  return std::nullopt;
}

void Keeper::finished(const Context& context, const Result& result) {
  auto& kept = kept_.at(correcting_);
  const bool was_obeying = kept.corrections <= prompt_corrections;
  kept.corrections = result.ok() && was_obeying ? kept.corrections + 1 : prompt_corrections + 1;
  const bool obeying = kept.corrections <= prompt_corrections;
  kept.not_before = context.now + (obeying ? Duration{} : kept.backoff.next());
  if (obeying) {
    log::info("{}: set {} to {}, as the configuration asks", context.state.id(), kept.command->code,
              kept.value);
  } else if (was_obeying) {
    log::warning("{}: {} won't stay at {} ({}); it will be tried less and less often", context.state.id(),
                 kept.command->code, kept.value,
                 result.ok() ? "it keeps changing back" : result.errors.front().message);
  }
}

void Keeper::learn_profile(const Context& context) {
  profile_ = &context.profile();
  kept_.clear();
  Request request{Request::Verb::set_all};
  for (const auto& [code, value] : context.settings().hold) {
    const Request alone{Request::Verb::set_one, {{code, value}}};
    if (const auto plan = plan_request(alone, *profile_, context.settings())) {
      request.entries.push_back(alone.entries.front());
    } else if (context.state.has_family()) {
      log::warning("{}: {} can't be held: {}", context.state.id(), code, plan.error().front().message);
    }
  }
  const auto ordered = plan_request(request, *profile_, context.settings());
  for (const auto& entry : ordered.value()) {
    kept_.push_back(
        {entry.command, protocol::show(*entry.command, std::get<protocol::Bytes>(entry.intent)).value()});
  }
  const auto clock = std::ranges::find(profile_->commands, protocol::Kind::clock, &protocol::Command::kind);
  if (context.settings().sync_clock && clock != profile_->commands.end()) kept_.push_back({&*clock, "NOW"});
}

bool Keeper::differs(const Context& context, const Kept& kept) {
  const auto phase = context.presence.phase();
  const auto* value = context.state.value(*kept.command);
  if (kept.command->code == protocol::code::power) {
    // One that has never answered may be off, and a request for ON is tried on it anyway.
    if (phase == Phase::offline) return kept.value == "ON" && (!value || *value != kept.value);
    return value && *value != kept.value;
  }
  if (!value || phase != Phase::on || !context.verified) return false;
  return kept.command->kind == protocol::Kind::clock ? context.clock_is_off : *value != kept.value;
}

}  // namespace planar::driver
