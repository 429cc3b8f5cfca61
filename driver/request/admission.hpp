// The check that a request gets as it arrives, so that a bad one is answered at once and never waits.
#pragma once

#include "driver/context.hpp"
#include "driver/request/request_queue.hpp"

namespace planar::driver {

// Returns what is wrong with the request. Where nothing is, it notes how the request may be queued.
std::vector<Error> admit(Waiting& waiting, const Context& context);

}  // namespace planar::driver
