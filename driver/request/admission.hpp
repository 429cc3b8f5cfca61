// The check that a request gets as it arrives, so that a bad one is answered at once and never waits.
#pragma once

#include "driver/request/request_queue.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

struct Admission {
  std::vector<Error> errors{};
  // Every family refuses the request, but in other words, and this display's family is not known yet.
  bool errors_depend_on_family = false;
};

// Puts each command's code in place of its name, and fills in the flags that the queue needs. Unless
// `family_is_settled`, the request passes if any family would take it.
Admission admit(QueuedRequest& queued, const DisplayState& state, bool family_is_settled);

}  // namespace planar::driver
