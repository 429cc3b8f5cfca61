// Timers for logic that never reads a clock or touches Asio itself. Whoever
// makes the TimerQueue gives it a real or a fake clock, and calls run_due() at the time that it asks for.
#pragma once

#include <functional>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar {

class Timer;

class TimerQueue {
 public:
  // `wake_at` is called with the new time whenever next() changes.
  explicit TimerQueue(
      std::function<Time()> clock, std::function<void(Time)> wake_at = [](Time) {})
      : clock_(std::move(clock)), wake_at_(std::move(wake_at)) {}
  TimerQueue(const TimerQueue&) = delete;

  Time now() const { return clock_(); }
  Time next() const { return next_; }
  // Fires each due timer at most once, so that the event loop gets a turn between the slices of a long task.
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

  // These two leave the timer as it is if it is already set for an earlier time.
  void set_by(Time when) { set(std::min(when, when_)); }
  void set_within(Duration delay) { set_by(queue_.now() + delay); }

  bool is_set() const { return when_ != never; }

 private:
  friend TimerQueue;

  TimerQueue& queue_;
  std::function<void()> ring_;
  Time when_ = never;
};

}  // namespace planar
