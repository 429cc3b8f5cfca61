// Tracks how much the broker has yet to take, by pings that it answers in order.
//
// What we hand over can't be overtaken, so a user's result passes a backlog only if little is handed over.
// The window is wide while the broker is quick, which a distant one needs, and narrows once it lags.
#pragma once

#include <algorithm>
#include <deque>
#include <utility>

#include "protocol/time.hpp"

namespace planar::mqtt {

class FlowWindow {
 public:
  // A cluster replicates each retained message before it takes the next, so even a short one weighs much.
  explicit FlowWindow(bool to_cluster = false) : bytes_per_message_(to_cluster ? 2048 : 256) {}

  void sent(std::size_t bytes) { sent_ += bytes + bytes_per_message_; }
  bool wants_ping() const { return sent_ - pinged_ >= step; }
  bool is_full() const { return sent_ - taken_ >= width_; }
  // Even for what is urgent. Past this, a socket's buffer may fill, which makes Paho slow.
  bool is_overfull() const { return sent_ - taken_ >= 3 * widest; }
  bool is_empty() const { return sent_ == taken_; }

  void pinged(Time now) {
    if (pings_.empty()) waiting_since_ = now;
    pings_.push_back({pinged_ = sent_, now});
  }

  void ponged(Time now) {
    if (pings_.empty()) return;
    const auto [sent_before, at] = pings_.front();
    pings_.pop_front();
    const auto newly_taken = sent_before - std::exchange(taken_, sent_before);
    width_ = std::clamp(now - at > lag ? width_ / 2 : width_ + newly_taken, narrowest, widest);
    waiting_since_ = now;
  }

  bool awaits_pong() const { return !pings_.empty(); }
  Duration unanswered_for(Time now) const { return awaits_pong() ? now - waiting_since_ : Duration{}; }

 private:
  struct Ping {
    std::size_t sent_before;
    Time at;
  };

  static constexpr std::size_t step = std::size_t{16} * 1024;
  static constexpr std::size_t narrowest = 2 * step;
  static constexpr std::size_t widest = 16 * step;
  static constexpr Duration lag = 200ms;

  std::size_t bytes_per_message_;
  std::size_t width_ = narrowest;
  std::size_t sent_ = 0;
  std::size_t pinged_ = 0;
  std::size_t taken_ = 0;
  std::deque<Ping> pings_;
  Time waiting_since_{};
};

}  // namespace planar::mqtt
