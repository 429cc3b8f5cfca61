// Reading a command or a composite from the display into its state.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"

namespace planar::driver {

// The bytes, in the form that protocol::show() takes. A composite is recorded only when it was read whole.
// A poll passes over what the firmware lacks.
Task<Outcome<protocol::Bytes>> read(Context& context, const protocol::Command& command, Cause cause);

}  // namespace planar::driver
