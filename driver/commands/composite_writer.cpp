#include "driver/commands/composite_writer.hpp"

#include "driver/commands/byte_writer.hpp"
#include "driver/commands/reader.hpp"
#include "driver/commands/recorder.hpp"
#include "driver/request/request_plan.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Bytes;
using protocol::Command;
using protocol::Kind;
using protocol::Value;

Task<Outcome<void>> write_parts(Context& context, const Command& command, PartWrites writes) {
  const protocol::ProfilePtr profile = context.state.shared_profile();
  if (profile->find(command.code) != &command) co_return fail(ErrorCode::offline, "the display was replaced");
  std::vector<std::string> written;
  for (const auto& next : writes) {
    const auto& part = profile->commands[next.first];
    const auto value = co_await write_byte(context, part, next.second, Cause::poll);
    if (!value) {
      co_return fail(value.error().code, "{}: {}; written before it: {}", part.code, value.error().message,
                     written.empty() ? "nothing" : text::join(written));
    }
    written.push_back(part.code + "=" + protocol::text_of(*value));
  }
  co_return Outcome<void>{};
}

Task<Outcome<Bytes>> read_back(Context& context, const Command& command) {
  auto held = co_await read(context, command, Cause::request);
  if (!held)
    co_return fail(ErrorCode::timeout, "{} was written whole, but could not be read back", command.code);
  co_return held;
}

PartWrites plan_clock(const Command& command, const Bytes& held, const Bytes& wanted) {
  constexpr std::size_t day = 2;
  auto writes = plan_parts(command, wanted);
  // Every month has a 1st, whereas the 31st may not survive the change of year or month.
  const bool same_month = held[0] == wanted[0] && held[1] == wanted[1];
  if (!same_month && held[day] >= 28) writes.insert(writes.begin(), {command.parts[day], 1});
  return writes;
}

// The clock runs on while it is written, so a minute more is right too.
bool clock_agrees(const Bytes& held, const Bytes& wanted) {
  const auto held_time = measure_drift(held, LocalTime{});
  const auto wanted_time = measure_drift(wanted, LocalTime{});
  return held_time && wanted_time && held_time->minutes - wanted_time->minutes >= 0 &&
         held_time->minutes - wanted_time->minutes <= 1;
}

// A roll-over in the middle can carry into a part that was already written, so it gets a second go.
Task<Outcome<Value>> write_clock(Context& context, const Command& command, Bytes wanted) {
  auto held = co_await read(context, command, Cause::poll);
  for (int tries = 0; held && tries < 2; ++tries) {
    auto writes = plan_clock(command, *held, wanted);
    const auto written = co_await write_parts(context, command, std::move(writes));
    if (!written) co_return tl::unexpected(written.error());
    held = co_await read_back(context, command);
    if (held && clock_agrees(*held, wanted)) co_return protocol::show(command, *held);
  }
  if (!held) co_return tl::unexpected(held.error());
  co_return refusal(protocol::show(command, wanted), protocol::show(command, *held));
}

}  // namespace

Task<Outcome<Value>> write_composite(Context& context, const Command& command, Bytes bytes) {
  if (command.kind == Kind::clock) co_return co_await write_clock(context, command, std::move(bytes));

  auto writes = plan_parts(command, bytes);
  const auto written = co_await write_parts(context, command, std::move(writes));
  if (!written) co_return tl::unexpected(written.error());
  if (command.kind == Kind::day_timer) {
    // The timer mode may tie other days to this one.
    const auto held = co_await read_back(context, command);
    if (!held) co_return tl::unexpected(held.error());
    const auto kept = protocol::show(command, *held);
    if (kept != protocol::show(command, bytes)) co_return refusal(protocol::show(command, bytes), kept);
  } else if (command.readable) {
    record_whole(context, command, bytes, Cause::request);
  }
  co_return protocol::show(command, bytes);
}

}  // namespace planar::driver
