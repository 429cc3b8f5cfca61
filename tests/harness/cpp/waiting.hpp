// Waiting for a condition in real time.
#pragma once

#include <functional>
#include <thread>

#include "protocol/support/time.hpp"

namespace planar::testing {

// The limit only ends a test that has failed, so it is far above what a loaded machine needs.
inline bool eventually(const std::function<bool()>& condition, Duration limit = 60s) {
  for (const auto end = Clock::now() + limit; !condition(); std::this_thread::sleep_for(2ms)) {
    if (Clock::now() > end) return false;
  }
  return true;
}

}  // namespace planar::testing
