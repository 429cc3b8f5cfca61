// Turning a display on and off. POW alone works in standby, and is tried even on a display that is silent.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"
#include "protocol/profile/intent.hpp"

namespace planar::driver {

// From a fresh read.
Task<Outcome<bool>> get_power(Context& context);

// Whether `intent` means on. TOGGLE is worked out from a fresh read.
Task<Outcome<bool>> resolve_power(Context& context, protocol::Intent intent);

Task<Outcome<void>> set_power(Context& context, bool on);

// The last that the display said.
bool was_last_off(const DisplayState& state);

}  // namespace planar::driver
