// What all the displays of a gateway share.
#pragma once

#include "driver/polling/read_permit.hpp"
#include "driver/request/statistics.hpp"
#include "driver/state/circumstances.hpp"
#include "driver/state/observer.hpp"

namespace planar::driver {

struct Environment : Circumstances {
  Observers observers{};
  Statistics statistics{};
  ReadPermits read_permits{};
};

}  // namespace planar::driver
