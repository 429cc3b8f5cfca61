#include "driver/commands/composite_writer.hpp"

#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using protocol::Bytes;
using protocol::Command;
using protocol::Kind;
using protocol::Value;

PartWrites plan_clock(const Command& command, const Bytes& held, const Bytes& wanted) {
  constexpr std::size_t day = 2;
  auto writes = plan_parts(command, wanted);
  // The 31st may not exist in the new year and month, whereas every month has a 1st. So a clock that is at
  // the end of its month is moved to the 1st before the other parts are written.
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

}  // namespace

Task<Outcome<Value>> CompositeWriter::write(const Command& command, Bytes bytes) {
  if (command.kind == Kind::clock) co_return co_await write_clock(command, std::move(bytes));

  auto writes = plan_parts(command, bytes);
  const auto written = co_await write_parts(command, std::move(writes));
  if (!written) co_return tl::unexpected(written.error());
  if (command.kind == Kind::day_timer) {
    // In some timer modes the display switches other days along with this one, so all are read back.
    const auto held = co_await read_back(command);
    if (!held) co_return tl::unexpected(held.error());
    const auto kept = protocol::decode_value(command, *held);
    if (kept != protocol::decode_value(command, bytes))
      co_return refusal(protocol::decode_value(command, bytes), kept);
  } else if (command.readable) {
    recorder_.record_composite(command, bytes, Report::for_request);
  }
  co_return protocol::decode_value(command, bytes);
}

// If the minute rolls over half way, it can carry into a part that was already written. So a clock that reads
// back wrong is written a second time.
Task<Outcome<Value>> CompositeWriter::write_clock(const Command& command, Bytes wanted) {
  auto held = co_await reader_.refresh(command);
  for (int tries = 0; held && tries < 2; ++tries) {
    auto writes = plan_clock(command, *held, wanted);
    const auto written = co_await write_parts(command, std::move(writes));
    if (!written) co_return tl::unexpected(written.error());
    held = co_await read_back(command);
    if (held && clock_agrees(*held, wanted)) co_return protocol::decode_value(command, *held);
  }
  if (!held) co_return tl::unexpected(held.error());
  co_return refusal(protocol::decode_value(command, wanted), protocol::decode_value(command, *held));
}

Task<Outcome<void>> CompositeWriter::write_parts(const Command& command, PartWrites writes) {
  if (!state_.has(command)) co_return fail(ErrorCode::offline, "the display was replaced");
  const protocol::ProfilePtr profile = state_.shared_profile();
  std::vector<std::string> written;
  for (const auto& next : writes) {
    const auto& part = profile->commands[next.first];
    const auto value = co_await byte_writer_.write(part, next.second, Report::if_changed);
    if (!value) {
      co_return fail(value.error().code, "{}: {}; written before it: {}", part.code, value.error().message,
                     written.empty() ? "nothing" : text::join(written));
    }
    written.push_back(part.code + "=" + protocol::text_of(*value));
  }
  co_return Outcome<void>{};
}

Task<Outcome<Bytes>> CompositeWriter::read_back(const Command& command) {
  auto held = co_await reader_.get(command);
  if (!held)
    co_return fail(ErrorCode::timeout, "{} was written whole, but could not be read back", command.code);
  co_return held;
}

}  // namespace planar::driver
