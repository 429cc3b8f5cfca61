// Flow control: tracks how much of what was sent the broker has yet to process. It answers pings in order, so
// a pong shows that it has processed all that was sent before the ping.
//
// Nothing can overtake what has been handed to the transport, so a user's result passes a backlog only if
// little is handed over at a time. The window is wide while pongs come quickly, which a distant broker needs,
// and narrows once they take much longer than the quickest did.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <utility>

#include "protocol/support/time.hpp"

namespace planar::mqtt {

class FlowWindow {
 public:
  // A cluster replicates each retained message before it takes the next, so even a short message counts for
  // much of the window.
  explicit FlowWindow(bool to_cluster = false) : weight_per_message_(to_cluster ? 2048 : 256) {}

  void sent(std::size_t bytes) {
    sent_ += bytes + weight_per_message_;
    bytes_since_ping_ += bytes;
  }
  void received(std::size_t bytes) { bytes_since_pong_ += bytes; }

  bool wants_ping() const { return sent_ - pinged_ >= step; }
  bool is_full() const { return sent_ - taken_ >= width_; }
  // Even urgent messages wait while this is true. Past it, the socket's buffer may fill, which makes Paho
  // slow.
  bool is_overfull() const { return sent_ - taken_ >= 3 * widest; }

  void pinged(Time now, std::function<void()> on_pong) {
    if (pings_.empty()) {
      waiting_since_ = now;
      bytes_since_pong_ = 0;
    }
    pings_.push_back({pinged_ = sent_, std::exchange(bytes_since_ping_, 0), now, std::move(on_pong)});
  }

  // Returns the callback that pinged() was given for the oldest ping.
  std::function<void()> ponged(Time now) {
    if (pings_.empty()) return {};
    auto ping = std::move(pings_.front());
    pings_.pop_front();
    const auto newly_taken = ping.sent_before - std::exchange(taken_, ping.sent_before);
    const auto took = now - ping.at;
    quickest_ = std::min(quickest_, took);
    const bool lags = took > std::min(2 * quickest_ + least_lag, most_lag);
    if (took > long_wait) was_behind_at_ = now;
    width_ = std::clamp(lags ? width_ / 2 : width_ + newly_taken, narrowest, widest);
    waiting_since_ = now;
    bytes_since_pong_ = 0;
    return std::move(ping.on_pong);
  }

  // When a ping last came back after a long wait behind other messages.
  Time was_behind_at() const { return was_behind_at_; }
  void restart_wait(Time now) { waiting_since_ = now; }

  // How long the oldest ping has waited, beyond the time that a slow link needs for the bytes in its way.
  Duration overdue(Time now) const {
    if (pings_.empty()) return {};
    const auto bytes =
        static_cast<int>(std::min(pings_.front().bytes_ahead + bytes_since_pong_, most_excused));
    return now - waiting_since_ - bytes * slowest_byte;
  }

 private:
  struct Ping {
    std::size_t sent_before;
    std::size_t bytes_ahead;
    Time at;
    std::function<void()> on_pong;
  };

  static constexpr std::size_t step = std::size_t{16} * 1024;
  static constexpr std::size_t narrowest = 2 * step;
  static constexpr std::size_t widest = 16 * step;
  static constexpr Duration least_lag = 10ms;
  static constexpr Duration most_lag = 200ms;
  static constexpr Duration long_wait = 2s;
  static constexpr Duration slowest_byte = 200us;  // 5 kB/s
  static constexpr std::size_t most_excused = std::size_t{512} * 1024;

  std::size_t weight_per_message_;
  std::size_t width_ = narrowest;
  Duration quickest_ = most_lag;
  std::size_t sent_ = 0;
  std::size_t pinged_ = 0;
  std::size_t taken_ = 0;
  std::size_t bytes_since_ping_ = 0;
  std::size_t bytes_since_pong_ = 0;
  std::deque<Ping> pings_;
  Time waiting_since_{};
  Time was_behind_at_ = long_ago;
};

}  // namespace planar::mqtt
