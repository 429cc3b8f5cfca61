// What all the displays of a gateway share.
#pragma once

#include "driver/polling/read_permit.hpp"
#include "driver/request/statistics.hpp"
#include "driver/state/calendar.hpp"
#include "driver/state/observer.hpp"

namespace planar::driver {

struct Environment {
  Observers observers{};
  WallClock wall_time = std::chrono::system_clock::now;
  // Whether the host has only just started, and may yet correct the time that it started with.
  std::function<bool()> awaits_time_sync = [] { return false; };
  Statistics statistics{};
  ReadPermits read_permits{};
};

}  // namespace planar::driver
