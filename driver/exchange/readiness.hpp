// Reads from a display until it is clear whether the display can take a command.
#pragma once

#include "driver/exchange/channel.hpp"

namespace planar::driver {

// Returns once the display is known to be on, in standby or offline. So it waits out a warm-up.
Task<> await_known_phase(Channel& channel);

// The same, and fails unless the display is on.
Task<Outcome<void>> await_on(Channel& channel);

}  // namespace planar::driver
