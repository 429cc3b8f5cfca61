// A TimerQueue on the real clock, which the event loop runs.
#pragma once

#include "protocol/support/alarm.hpp"
#include "protocol/support/lifetime.hpp"
#include "protocol/support/timer_queue.hpp"

namespace planar {

class LoopTimers final : public TimerQueue {
 public:
  explicit LoopTimers(boost::asio::io_context& io);

 private:
  void run_at(Time when);

  boost::asio::io_context& io_;
  Lifetime lifetime_;
  Alarm alarm_{io_, [this] { run_due(); }};
  bool run_is_posted_ = false;
};

}  // namespace planar
