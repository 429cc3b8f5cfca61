#include "driver/commands/recorder.hpp"

#include <algorithm>

#include "protocol/profile/catalog.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

using protocol::Command;
using protocol::Value;

void warn_if_troublesome(const DisplayState& state, const Command& command, const std::string& value) {
  const auto& profile = state.profile();
  if (profile.wake && profile.wake->command == command.index && value != profile.wake->option.label) {
    log::warning("{}: {} ({}) is {}, so once the display is off POW ON may not wake it; set {} to {}",
                 state.id(), command.code, command.name, value, command.code, profile.wake->option.label);
  }
  const auto* model =
      command.role == protocol::Role::model_name ? protocol::model_mentioned_in(value) : nullptr;
  if (model && state.settings().profile_file.empty() && model->profile->family != profile.family) {
    log::warning("{}: the display says that it is an {}, which is not of the family {}; correct `model`",
                 state.id(), model->name, profile.family);
  }
}

}  // namespace

Value Recorder::record(const Command& command, protocol::ByteView bytes, Report report) {
  auto value = interpret(command, bytes);
  identifier_.check_for_swap(command, value);
  // A display in standby can't say which it is, so its OFF is believed unless it is known to be the wrong
  // one.
  const bool is_off = command.is_power() && value == "OFF" && state_.unit() != Unit::wrong;
  if (!state_.is_own_unit() && !is_off) return value;
  identifier_.note_answer(command);
  state_.note_reading(command.code, wall_time_);

  const auto* before = state_.value(command);
  if (value && (!before || *before != value)) warn_if_troublesome(state_, command, *value);
  const bool is_our_fault = command.kind == protocol::Kind::clock_drift && time_is_in_doubt_;
  if (!value && !is_our_fault && state_.note_value_outside_table(command)) {
    log::warning("{}: {} reads as [{}], which is not in the table; its state is None", state_.id(),
                 command.code, protocol::hex(bytes));
  }

  const auto origin = attribution_.take_origin_of(command, value);
  if (state_.record(command, value, report, origin)) {
    // What looks like a change at the display may be another unit's setting.
    if (origin.source == Source::display && !command.is_power() &&
        !is_of_the_clock(command, state_.profile()))
      identifier_.doubt(Doubt::routine);
    rereads_.reread_effects_of(command);
    // A user may read or write one part alone, which leaves the state of its composite out of date.
    if (command.is_part && report == Report::for_request) rereads_.reread(command);
  }
  return value;
}

void Recorder::record_composite(const Command& composite, protocol::ByteView parts, Report report) {
  for (const auto& other : state_.profile().commands) {
    if (other.parts == composite.parts)
      record(other, parts, &other == &composite ? report : Report::if_changed);
  }
}

Value Recorder::interpret(const Command& command, protocol::ByteView bytes) {
  if (command.kind != protocol::Kind::clock && command.kind != protocol::Kind::clock_drift)
    return protocol::decode_value(command, bytes);
  const auto now = local_time_at();
  note_host_time(now);
  const auto drift = now ? measure_drift(bytes, *now) : std::nullopt;
  state_.set_clock_is_wrong(now && (!drift || drift->over_a_minute));
  if (command.kind == protocol::Kind::clock) return protocol::decode_value(command, bytes);
  return drift ? Value{std::to_string(drift->minutes)} : std::nullopt;
}

void Recorder::note_host_time(const Expected<LocalTime>& now) {
  if (std::exchange(time_is_in_doubt_, !now) == !now) return;
  if (now) {
    log::info("{}: this host's time is believable now", state_.id());
  } else {
    log::warning("{}: the display's clock is neither checked nor set for now, since {}", state_.id(),
                 now.error());
  }
}

}  // namespace planar::driver
