// A delay that doubles after each failure, up to a limit.
#pragma once

#include <algorithm>
#include <utility>

#include "protocol/support/time.hpp"

namespace planar {

class Backoff {
 public:
  Backoff(Duration first, Duration longest) : first_(first), longest_(longest), next_(first) {}

  Duration next() { return std::exchange(next_, std::min(next_ * 2, longest_)); }
  void reset() { next_ = first_; }

 private:
  Duration first_;
  Duration longest_;
  Duration next_;
};

}  // namespace planar
