// A display's last known values, as snapshots and the page's routes give them.
#pragma once

#include "driver/state/display_state.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::driver {

// What has been read in this run, and for the rest what an earlier run knew.
protocol::Json known_values(const DisplayState& display);

}  // namespace planar::driver
