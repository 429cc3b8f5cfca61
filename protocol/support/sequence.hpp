// Runs one Task on a TimerQueue, so that steps which wait for answers and time-outs read from top to bottom.
// The task is resumed only from a timer, never from inside the call that brings its news.
#pragma once

#include <optional>

#include "protocol/support/task.hpp"
#include "protocol/support/timer_queue.hpp"

namespace planar {

class Sequence {
 public:
  // Awaiting it gives whether the condition came true in time.
  struct [[nodiscard]] Wait {
    bool await_ready() const { return sequence.condition_(); }
    void await_suspend(std::coroutine_handle<> waiter) const {
      sequence.waiter_ = waiter;
      sequence.timer_.set(sequence.deadline_);
    }
    bool await_resume() const { return sequence.condition_(); }

    Sequence& sequence;
  };

  explicit Sequence(TimerQueue& timers) : timers_(timers) {}

  // Drops any earlier task, and runs this one up to its first wait. The task itself must call neither.
  void start(Task<> task) {
    cancel();
    task_.emplace(std::move(task)).start();
  }
  void cancel() {
    waiter_ = {};
    timer_.cancel();
    task_.reset();
  }
  bool is_running() const { return task_ && !task_->done(); }

  // Call this when something that a condition reads has changed.
  void poke() {
    if (waiter_) timer_.set_soon();
  }

  template <typename Condition>
  Wait until(const Condition& condition, Time deadline = never) {
    condition_ = condition;
    deadline_ = deadline;
    return {*this};
  }
  Wait pause(Duration duration) {
    return until([] { return false; }, now() + duration);
  }
  Time now() const { return timers_.now(); }

  // A callback that makes is_answered() true. Those from earlier calls no longer count.
  std::function<void()> expect_answer() {
    return [this, number = ++expected_] {
      answered_ = std::max(answered_, number);
      poke();
    };
  }
  bool is_answered() const { return answered_ == expected_; }

 private:
  void look_again() {
    if (condition_() || now() >= deadline_) {
      std::exchange(waiter_, nullptr).resume();
    } else {
      timer_.set(deadline_);
    }
  }

  TimerQueue& timers_;
  std::function<bool()> condition_;
  Time deadline_ = never;
  std::coroutine_handle<> waiter_;
  std::uint64_t expected_ = 0;
  std::uint64_t answered_ = 0;
  Timer timer_{timers_, [this] { look_again(); }};
  std::optional<Task<>> task_;
};

}  // namespace planar
