// The check that a request gets as it arrives, so that a bad one is answered at once and never waits.
#pragma once

#include "driver/request/request_queue.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

// Returns what is wrong with the request. Where nothing is, it fills in the flags that the queue needs.
// Unless `family_is_settled`, the request passes if any family would take it.
std::vector<Error> admit(QueuedRequest& queued, const DisplayState& state, bool family_is_settled);

}  // namespace planar::driver
