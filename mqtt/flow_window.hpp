// Tracks how much the broker has yet to take, by pings that it answers in order.
//
// What we hand over can't be overtaken, so a user's result passes a backlog only if little is handed over.
#pragma once

#include <deque>

#include "protocol/time.hpp"

namespace planar::mqtt {

class FlowWindow {
 public:
  void sent(std::size_t bytes) { sent_ += bytes; }
  bool wants_ping() const { return sent_ - pinged_ >= bytes_per_ping; }
  bool is_full() const { return sent_ - taken_ >= 4 * bytes_per_ping; }
  // Even for what is urgent. Past this, a socket's buffer may fill, which makes Paho slow.
  bool is_overfull() const { return sent_ - taken_ >= 16 * bytes_per_ping; }
  bool is_empty() const { return sent_ == taken_; }

  void pinged(Time now) {
    if (pings_.empty()) waiting_since_ = now;
    pings_.push_back(pinged_ = sent_);
  }

  void ponged(Time now) {
    if (pings_.empty()) return;
    taken_ = pings_.front();
    pings_.pop_front();
    waiting_since_ = now;
  }

  bool awaits_pong() const { return !pings_.empty(); }
  Duration unanswered_for(Time now) const { return awaits_pong() ? now - waiting_since_ : Duration{}; }

 private:
  static constexpr std::size_t bytes_per_ping = std::size_t{48} * 1024;

  std::size_t sent_ = 0;
  std::size_t pinged_ = 0;
  std::size_t taken_ = 0;
  std::deque<std::size_t> pings_;  // what had been sent before each
  Time waiting_since_{};
};

}  // namespace planar::mqtt
