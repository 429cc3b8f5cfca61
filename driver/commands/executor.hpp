// Carries out one request, or one poll, from start to end.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"

namespace planar::driver {

// `result` fills as the work goes on, so that a request which is cancelled can still say what was done.
Task<> execute(Context& context, const Request& request, Result& result);

Task<> poll(Context& context, protocol::PollPlan::Item item);

}  // namespace planar::driver
