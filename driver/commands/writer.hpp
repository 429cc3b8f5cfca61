// Writing a command or a composite, and judging the display's answer.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"
#include "protocol/profile/intent.hpp"

namespace planar::driver {

// Gives the value that the display then holds. POW has rules of its own, in power.hpp.
Task<Outcome<protocol::Value>> write(Context& context, const protocol::Command& command,
                                     protocol::Intent intent);

}  // namespace planar::driver
