// A one-shot timer that calls a function, and is cheap to reschedule often.
#pragma once

#include <functional>
#include <memory>

#include "protocol/support/time.hpp"

namespace boost::asio {
class io_context;
}

namespace planar {

class Alarm {
 public:
  Alarm(boost::asio::io_context& io, std::function<void()> ring);
  ~Alarm();

  // Replaces the time set before. `never` turns the alarm off.
  void set(Time when);
  void set_in(Duration delay) { set(Clock::now() + delay); }

 private:
  struct Timer;
  void arm();

  std::unique_ptr<Timer> timer_;
  std::function<void()> ring_;
  Time wanted_ = never;
  Time armed_ = never;
};

}  // namespace planar
