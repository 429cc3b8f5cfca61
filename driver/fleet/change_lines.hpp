// Logs changes with their origin. What a request did to a group's members is one line.
#pragma once

#include <set>
#include <vector>

#include "driver/state/observer.hpp"
#include "protocol/support/timer_queue.hpp"

namespace planar::driver {

// Such as `web (192.0.2.7)`.
std::string origin_text(std::string_view source, std::string_view by);

class ChangeLines {
 public:
  explicit ChangeLines(TimerQueue& timers) : timers_(timers) {}

  void log(const Event& change);
  void flush();

 private:
  struct Tally {
    Event first;
    std::set<std::string> displays{};
  };

  TimerQueue& timers_;
  std::vector<Tally> tallies_;
  Time first_at_{};
  Timer flush_{timers_, [this] { flush(); }};
};

}  // namespace planar::driver
