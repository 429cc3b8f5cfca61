#include "driver/commands/attribution.hpp"

#include <algorithm>

#include "driver/commands/rereads.hpp"

namespace planar::driver {
namespace {

// Long enough for a warm-up, or for a factory reset and the reading of all that it has changed.
constexpr Duration claims_last_for = 45s;

}  // namespace

void Attribution::note_write(const protocol::Frame& write, const Origin& origin) {
  const auto& profile = channel_.state().profile();
  const auto* command = profile.find(write.code);
  // A MAC address is read with writes.
  if (!command || !command->writable) return;
  if (command->is_power()) {
    switchings_.at(write.data.front() != 0 ? 1 : 0) =
        std::make_unique<Switching>(Switching{origin, channel_.now()});
    return;
  }
  claim_effects_of(*command, origin);
  if (command->is_part) {
    Claim wholes{origin, channel_.now()};
    for (const auto& whole : profile.commands) {
      if (whole.readable && std::ranges::count(whole.parts, command->index) > 0)
        wholes.commands.push_back(static_cast<std::uint16_t>(whole.index));
    }
    claim(std::move(wholes));
  }
  if (command->readable) {
    claim({origin,
           channel_.now(),
           {static_cast<std::uint16_t>(command->index)},
           protocol::decode_value(*command, write.data)});
  }
}

Origin Attribution::take_origin_of(const protocol::Command& command, const protocol::Value& value) {
  const auto* before = channel_.state().value(command);
  const bool differs = before && *before != value;
  if (command.is_power()) {
    if (differs && *before) forget_overtaken_switching(value == "ON");
    return differs ? origin_of_power(value == "ON") : Origin{};
  }
  Origin origin;
  bool was_written = false;
  for (auto& [claimant, made, commands, written] : claims_) {
    const auto age = channel_.now() - made;
    if (age > claims_last_for) commands.clear();
    // An effect may not have set in yet.
    const bool is_settled = differs || written || age >= Rereads::time_to_act;
    const bool was_claimed = is_settled && std::erase(commands, command.index) > 0;
    if (!was_claimed || (written ? *written != value : was_written)) continue;
    origin = claimant;
    was_written = written.has_value();
  }
  std::erase_if(claims_, [](const Claim& claim) { return claim.commands.empty(); });
  if (claims_.empty()) claims_.shrink_to_fit();
  if (differs && origin.source != Source::display) claim_effects_of(command, origin);
  return origin;
}

Origin Attribution::origin_of(Status status) const {
  return status == Status::offline ? Origin{} : origin_of_power(is_powered(status));
}

// It takes the place of older claims to effects. A write that got no reply keeps its claim, since it may have
// been the last to arrive.
void Attribution::claim(Claim claim) {
  constexpr std::size_t most_claims = 64;
  for (auto& older : claims_) {
    if (older.written) continue;
    for (const auto index : claim.commands) std::erase(older.commands, index);
  }
  claims_.push_back(std::move(claim));
  std::erase_if(claims_, [](const Claim& each) { return each.commands.empty(); });
  if (claims_.size() > most_claims) claims_.erase(claims_.begin());
}

void Attribution::claim_effects_of(const protocol::Command& command, const Origin& origin) {
  if (command.rereads.empty()) return;
  Claim effects{origin, channel_.now()};
  for (const auto index : command.rereads) {
    if (index != command.index) effects.commands.push_back(static_cast<std::uint16_t>(index));
  }
  claim(std::move(effects));
}

// Whoever switches it back has had the last word.
void Attribution::forget_overtaken_switching(bool is_on) {
  const auto& this_way = switchings_.at(is_on ? 1 : 0);
  auto& other_way = switchings_.at(is_on ? 0 : 1);
  if (other_way &&
      (!this_way || other_way->made <= this_way->made || channel_.now() - this_way->made > claims_last_for))
    other_way.reset();
}

Origin Attribution::origin_of_power(bool on) const {
  const auto& switching = switchings_.at(on ? 1 : 0);
  return switching && channel_.now() - switching->made <= claims_last_for ? switching->origin : Origin{};
}

}  // namespace planar::driver
