// Lets a few hundred displays at a time read all their settings. If thousands did so at once, at start or
// after a power cut, each reply would wait behind the others until it timed out, and none would finish.
#pragma once

#include <cstddef>
#include <utility>

#include "protocol/support/time.hpp"

namespace planar::driver {

// Shared by a fleet.
struct FullReadPermits {
  static constexpr int most_at_once = 300;

  int in_use = 0;
  Time refused_at = long_ago;
};

class FullReadPermit {
 public:
  // Displays with different `seed`s ask at different times.
  FullReadPermit(FullReadPermits& permits, std::size_t seed)
      : permits_(permits), between_asks_(500ms + 50ms * static_cast<int>(seed % 16)) {}
  FullReadPermit(const FullReadPermit&) = delete;
  ~FullReadPermit() { make_room(); }

  bool is_granted() const { return granted_; }
  bool others_are_waiting(Time now) const { return now - permits_.refused_at < 1s; }
  Time next_ask() const { return next_ask_; }

  void ask(Time now) {
    if (granted_ || now < next_ask_) return;
    granted_ = permits_.in_use < FullReadPermits::most_at_once;
    if (granted_) {
      ++permits_.in_use;
      counted_until_ = now + longest_count;
    } else {
      permits_.refused_at = now;
      next_ask_ = now + between_asks_;
    }
  }

  // After a few seconds a permit stops counting against the limit. A display that takes longer is on a slow
  // line and costs the gateway little, so it reads on without keeping others waiting.
  void expire(Time now) {
    if (now >= counted_until_) make_room();
  }

  void give_back() {
    make_room();
    granted_ = false;
  }

 private:
  static constexpr Duration longest_count = 5s;

  void make_room() {
    if (std::exchange(counted_until_, never) != never) --permits_.in_use;
  }

  FullReadPermits& permits_;
  Duration between_asks_;
  bool granted_ = false;
  Time next_ask_ = long_ago;
  Time counted_until_ = never;
};

}  // namespace planar::driver
