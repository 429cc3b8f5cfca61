// Where a display's coroutines meet its line. A coroutine leaves an exchange or a time here and waits, and
// the line carries it out and resumes it.
#pragma once

#include <coroutine>
#include <utility>

#include "driver/exchange/exchange.hpp"

namespace planar::driver {

class ExchangeSlot {
 public:
  struct Wait : std::suspend_always {
    explicit Wait(ExchangeSlot& owner) : slot(owner) {}
    void await_suspend(std::coroutine_handle<> waiting) const { slot.waiting_ = waiting; }
    Answer await_resume() const { return std::move(slot.answer_); }
    ExchangeSlot& slot;
  };

  // `exchange` must live in the coroutine that waits for it.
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
