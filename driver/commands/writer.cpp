#include "driver/commands/writer.hpp"

#include <algorithm>

#include "driver/commands/byte_writer.hpp"
#include "driver/commands/composite_writer.hpp"
#include "driver/commands/reader.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

// Worked out once, so that a retry can't step twice.
Task<Outcome<protocol::Bytes>> resolve(Context& context, const protocol::Command& command,
                                       protocol::Intent intent) {
  if (auto* bytes = std::get_if<protocol::Bytes>(&intent)) co_return std::move(*bytes);
  if (std::holds_alternative<protocol::Now>(intent)) {
    co_return clock_bytes(local_time(context.settings().timezone, context.environment.wall_time()));
  }
  // The state is published for the request once it has been written, not before.
  const bool insist = context.lacking.lacks(command.code);
  auto held = co_await read(context, command, insist ? Cause::request : Cause::poll);
  if (!held) co_return held;
  const auto value = protocol::show(command, *held);
  if (!value) {
    co_return fail(ErrorCode::invalid_value, "{} is at a value outside its table; set it outright",
                   command.code);
  }
  if (const auto* step = std::get_if<protocol::Step>(&intent)) {
    const int target = std::clamp(text::whole_number(*value).value() + step->by, command.low, command.high);
    co_return protocol::Bytes(1, protocol::number_byte(command, target));
  }
  co_return protocol::switch_bytes(command, *value == "OFF");
}

}  // namespace

Task<Outcome<protocol::Value>> write(Context& context, const protocol::Command& command,
                                     protocol::Intent intent) {
  auto bytes = co_await resolve(context, command, std::move(intent));
  if (!bytes) co_return tl::unexpected(bytes.error());
  if (command.is_composite()) co_return co_await write_composite(context, command, std::move(*bytes));
  co_return co_await write_byte(context, command, bytes->front(), Cause::request);
}

}  // namespace planar::driver
