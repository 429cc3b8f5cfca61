// Notices a second controller. A converter that allows one connection may drop the older for each new one, so
// two controllers throw each other off in turn, and both seem to work. Other converters hang up after every
// reply or after a fixed idle time, which is harmless.
#pragma once

#include "protocol/support/time.hpp"

namespace planar::driver {

class HangUpWatch {
 public:
  struct HangUp {
    int replies = 0;   // on that connection
    Duration quiet{};  // since it was opened, or last carried a frame
    bool blames_another_user = false;
  };

  // Returns whether to warn now.
  bool hung_up(const HangUp& hang_up, Time now);
  // The other end can't be reached, so it has restarted or lost its network. That explains its hang-ups.
  void unreachable() { count_ = 0; }
  // A display may drop its link as it turns on or off.
  void power_written(Time now) { power_written_at_ = now; }

 private:
  bool is_habit(const HangUp& hang_up);

  int count_ = 0;
  Time power_written_at_ = long_ago;
  Duration last_quiet_{};
  Time last_at_ = long_ago;
  Time warned_at_ = long_ago;
};

}  // namespace planar::driver
