// Finds out a display's family: from its model name, or else from commands that only one family has.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"

namespace planar::driver {

// Only reads. On success the context has the display's profile, and is verified.
Task<> identify(Context& context);

// Takes over what an earlier run knew, so that a display met in standby is announced as it was before.
void recall(Context& context, const Identity& earlier);

}  // namespace planar::driver
