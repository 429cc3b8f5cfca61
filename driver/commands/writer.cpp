#include "driver/commands/writer.hpp"

#include <algorithm>

#include "protocol/support/text.hpp"

namespace planar::driver {

Task<Outcome<protocol::Value>> Writer::write(const protocol::Command& command, protocol::Intent intent) {
  // Or else the history would not know what the write has changed.
  const bool is_outright = std::holds_alternative<protocol::Bytes>(intent);
  const bool answers = command.readable && channel_.unsupported().misses(command.code) == 0;
  if (is_outright && answers && !channel_.state().followed().has(command))
    (void)co_await reader_.refresh(command);
  auto bytes = co_await resolve(command, std::move(intent));
  if (!bytes) co_return tl::unexpected(bytes.error());
  if (command.is_composite()) co_return co_await composite_writer_.write(command, std::move(*bytes));
  co_return co_await byte_writer_.write(command, bytes->front(), Report::for_request);
}

// The value is worked out once, before any write, so that a retry can't step or toggle twice.
Task<Outcome<protocol::Bytes>> Writer::resolve(const protocol::Command& command, protocol::Intent intent) {
  if (auto* bytes = std::get_if<protocol::Bytes>(&intent)) co_return std::move(*bytes);
  if (const auto* moment = std::get_if<protocol::Moment>(&intent)) {
    const auto time = recorder_.local_time_at(moment->time);
    if (!time)
      co_return fail(ErrorCode::invalid_value, "the time is in doubt and was not written, since {}",
                     time.error());
    if (!is_within_clocks_range(*time))
      co_return fail(ErrorCode::invalid_value, "in the display's time zone, that is not from 2000 to 2099");
    co_return clock_bytes(*time);
  }

  // The user is waiting for the new value, so the old one is reported only if it differs from the state.
  const auto if_unsupported =
      channel_.unsupported().contains(command.code) ? IfUnsupported::try_anyway : IfUnsupported::skip;
  auto held = co_await reader_.read(command, if_unsupported, Report::if_changed);
  if (!held) co_return held;
  const auto value = protocol::decode_value(command, *held);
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

}  // namespace planar::driver
