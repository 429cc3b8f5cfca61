#include "protocol/support/timer_queue.hpp"

#include <algorithm>

namespace planar {

void TimerQueue::run_due() {
  const auto time = now();
  next_ = long_ago;
  // NOLINTNEXTLINE(modernize-loop-convert): a timer that rings may make another
  for (std::size_t i = 0; i < timers_.size(); ++i) {
    if (!timers_[i] || timers_[i]->when_ > time) continue;
    timers_[i]->when_ = never;
    timers_[i]->ring_();
  }
  std::erase(timers_, nullptr);
  next_ = never;
  for (const auto* timer : timers_) next_ = std::min(next_, timer->when_);
  wake_at_(next_);
}

Timer::Timer(TimerQueue& queue, std::function<void()> ring) : queue_(queue), ring_(std::move(ring)) {
  queue_.timers_.push_back(this);
}

Timer::~Timer() { std::ranges::replace(queue_.timers_, this, nullptr); }

void Timer::set(Time when) {
  when_ = when;
  if (when < queue_.next_) queue_.wake_at_(queue_.next_ = when);
}

}  // namespace planar
