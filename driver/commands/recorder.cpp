#include "driver/commands/recorder.hpp"

#include "driver/state/calendar.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

using protocol::Command;
using protocol::Value;

// A display needs a moment to act on a key or change its input.
constexpr Duration time_to_act = 250ms;

Value interpret(Context& context, const Command& command, protocol::ByteView bytes) {
  if (command.kind != protocol::Kind::clock && command.kind != protocol::Kind::clock_drift) {
    return protocol::show(command, bytes);
  }
  const auto drift =
      measure_drift(bytes, local_time(context.settings().timezone, context.environment.wall_time()));
  context.clock_is_off = !drift || drift->over_a_minute;
  if (command.kind == protocol::Kind::clock) return protocol::show(command, bytes);
  return drift ? Value{std::to_string(drift->minutes)} : std::nullopt;
}

void warn_of(const Context& context, const Command& command, const std::string& value) {
  const auto& profile = context.profile();
  if (profile.wake && profile.wake->command == command.index && value != profile.wake->option.label) {
    log::warning("{}: {} ({}) is {}, so once the display is off POW ON may not wake it; set {} to {}",
                 context.state.id(), command.code, command.name, value, command.code,
                 profile.wake->option.label);
  }
  const auto* model = command.code == protocol::code::model ? protocol::model_mentioned_in(value) : nullptr;
  if (model && context.settings().profile_file.empty() && model->profile->family != profile.family) {
    log::warning("{}: the display says that it is an {}, which is not of the family {}; correct `model`",
                 context.state.id(), model->name, profile.family);
  }
}

bool shows_another_display(const Context& context, const Command& command, const Value& value) {
  const auto* before = context.state.value(command);
  if (command.code == protocol::code::model) return before && *before && value && *before != value;
  const auto& serial = context.state.identity().serial;
  return command.code == protocol::code::serial && value && !serial.empty() && serial != value;
}

}  // namespace

Value record(Context& context, const Command& command, protocol::ByteView bytes, Cause cause) {
  auto value = interpret(context, command, bytes);
  if (shows_another_display(context, command, value)) {
    log::info("{}: {} is now {}, so this is another display", context.state.id(), command.code, *value);
    // Only the family is kept, as the best guess until the display has been identified again.
    const bool by_serial = command.code == protocol::code::serial;
    context.adopt(context.state.shared_profile(),
                  by_serial ? context.state.identity().model : context.settings().model);
    context.lose_track();
  }
  const auto* before = context.state.value(command);
  if (value && (!before || *before != value)) warn_of(context, command, *value);
  if (!value && context.state.note_oddity(command)) {
    log::warning("{}: {} reads as [{}], which is not in the table; its state is None", context.state.id(),
                 command.code, protocol::hex(bytes));
  }
  const bool names_given_model = command.code == protocol::code::model && context.settings().profile &&
                                 context.settings().profile_file.empty();
  if (names_given_model && context.first_name.empty()) context.first_name = value.value_or("");
  if (context.state.record(command, value, cause)) {
    plan_rereads(context, command);
    if (command.is_part && cause == Cause::request) context.polls.refresh(command.read_with);
  }
  return value;
}

void record_whole(Context& context, const Command& composite, protocol::ByteView parts, Cause cause) {
  for (const auto& other : context.profile().commands) {
    if (other.parts == composite.parts)
      record(context, other, parts, &other == &composite ? cause : Cause::poll);
  }
}

void plan_rereads(Context& context, const Command& command) {
  if (command.rereads.empty()) return;
  for (const auto index : command.rereads) context.polls.refresh(context.profile().commands[index].read_with);
  context.polls.delay_refresh(context.now + time_to_act);
}

Reading make_reading(const Command& command, Value value) {
  return {command.code, std::move(value), protocol::is_whole_number(command)};
}

}  // namespace planar::driver
