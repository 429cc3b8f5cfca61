// Where a display's coroutines meet its line. A coroutine leaves an exchange or a time here and waits, and
// the line carries it out and resumes it.
#pragma once

#include <coroutine>
#include <utility>

#include "protocol/support/time.hpp"
#include "protocol/wire/frame_reader.hpp"

namespace planar::driver {

struct Exchange {
  protocol::Frame request{};
  protocol::Body reply_body = protocol::Body::byte;
  int baud = 0;
  Duration timeout{};
  Duration pause{};  // that the line must have been quiet for
};

struct Answer {
  enum class Status {
    answered,
    silent,  // sent, so it may have taken effect
    cut,     // the same, where the link broke
    unsent,
  };

  Status status = Status::unsent;
  protocol::Frame reply{};
  Duration pause{};  // that the line had been quiet for

  bool answered() const { return status == Status::answered; }
  bool was_sent() const { return status != Status::unsent; }
};

class Wire {
 public:
  struct Wait : std::suspend_always {
    explicit Wait(Wire& owner) : wire(owner) {}
    void await_suspend(std::coroutine_handle<> waiting) const { wire.waiting_ = waiting; }
    Answer await_resume() const { return std::move(wire.answer_); }
    Wire& wire;
  };

  // `exchange` lives in the coroutine that waits for it.
  Wait carry_out(const Exchange& exchange, Time now) {
    wanted_ = &exchange;
    wanted_since_ = now;
    return Wait(*this);
  }

  Wait sleep_until(Time when) {
    wake_at_ = when;
    return Wait(*this);
  }

  const Exchange* wanted() const { return wanted_; }
  Time wanted_since() const { return wanted_since_; }
  Time wake_at() const { return wake_at_; }

  void resume(Answer answer = {}) {
    const auto waiting = waiting_;
    *this = {};
    answer_ = std::move(answer);
    waiting.resume();
  }

 private:
  std::coroutine_handle<> waiting_;
  const Exchange* wanted_ = nullptr;
  Time wanted_since_ = never;
  Time wake_at_ = never;
  Answer answer_;
};

}  // namespace planar::driver
