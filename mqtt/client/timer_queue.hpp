// Time, as the decisions of mqtt/ and homeassistant/ see it. They never read a clock or touch Asio: whoever
// makes the TimerQueue gives it a real or a fake clock, and calls run_due() when it asks.
#pragma once

#include <functional>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::mqtt {

class Timer;

class TimerQueue {
 public:
  // `wake_at` is told each time that next() moves.
  explicit TimerQueue(
      std::function<Time()> clock, std::function<void(Time)> wake_at = [](Time) {})
      : clock_(std::move(clock)), wake_at_(std::move(wake_at)) {}
  TimerQueue(const TimerQueue&) = delete;

  Time now() const { return clock_(); }
  Time next() const { return next_; }
  // Rings each timer at most once, so that work which is cut into slices lets the event loop in between.
  void run_due();

 private:
  friend Timer;

  std::function<Time()> clock_;
  std::function<void(Time)> wake_at_;
  std::vector<Timer*> timers_;
  Time next_ = never;
};

class Timer {
 public:
  Timer(TimerQueue& queue, std::function<void()> ring);
  ~Timer();
  Timer(const Timer&) = delete;

  // Each replaces the time set before.
  void set(Time when);
  void set_in(Duration delay) { set(queue_.now() + delay); }
  void set_soon() { set(long_ago); }
  void cancel() { when_ = never; }

  // Each leaves an earlier time as it is.
  void set_by(Time when) { set(std::min(when, when_)); }
  void set_within(Duration delay) { set_by(queue_.now() + delay); }

  bool is_set() const { return when_ != never; }

 private:
  friend TimerQueue;

  TimerQueue& queue_;
  std::function<void()> ring_;
  Time when_ = never;
};

}  // namespace planar::mqtt
