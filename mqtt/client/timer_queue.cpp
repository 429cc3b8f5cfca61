#include "mqtt/client/timer_queue.hpp"

#include <algorithm>

namespace planar::mqtt {

void Agenda::run_due() {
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

Timer::Timer(Agenda& agenda, std::function<void()> ring) : agenda_(agenda), ring_(std::move(ring)) {
  agenda_.timers_.push_back(this);
}

Timer::~Timer() { std::ranges::replace(agenda_.timers_, this, nullptr); }

void Timer::set(Time when) {
  when_ = when;
  if (when < agenda_.next_) agenda_.wake_at_(agenda_.next_ = when);
}

}  // namespace planar::mqtt
