// Single exchanges with a display, and finding out whether it is there and listening.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"

namespace planar::driver {

// With the display's own tuning, time-out and gap. `careful` waits long enough for the slowest firmware.
Exchange make_exchange(const Context& context, const protocol::Command& command, protocol::FrameType type,
                       protocol::Bytes data = {}, bool careful = false);

// One try. Whatever comes of it is noted, and a reply to POW is recorded.
Task<Answer> perform(Context& context, Exchange exchange);

// Completes a read of some command other than `code`, after which no earlier reply can still come.
Task<> fence(Context& context, std::string code);

// One read of POW. Where the display is silent, each call tries the next baud rate or id.
Task<std::optional<bool>> read_power(Context& context);

// Returns once the display is on, in standby or offline: no longer warming up, nor in a doubt that asking can
// settle.
Task<> settle(Context& context);

// The error for a display that is in standby or offline.
Error absence(const Context& context);

Error shared_line_error();

}  // namespace planar::driver
