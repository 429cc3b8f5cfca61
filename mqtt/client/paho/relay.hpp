// Passes packets to Paho in order, with one message at QoS 0 inside it at a time.
//
// Paho takes several global locks for each packet. If the event loop queued messages while Paho's sender
// wrote them, the two would spend much of their time waking each other. So while a message is being written,
// later packets wait here, and the sender's own callback passes them on.
#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <utility>

namespace planar::mqtt {

class Relay {
 public:
  // Gives Paho one packet. It returns true if resume() will be called once that has been written.
  using Handover = std::function<bool()>;

  void push(Handover handover) {
    {
      const std::scoped_lock lock(mutex_);
      waiting_.push_back(std::move(handover));
      if (std::exchange(is_running_, true)) return;
    }
    resume();
  }

  // No lock is held during a handover, because Paho's callbacks come here with one of its own.
  void resume() {
    while (const auto handover = take_next()) {
      if (handover()) return;
    }
  }

  // For a connection that is ending. Nothing more is passed on.
  void close() {
    const std::scoped_lock lock(mutex_);
    is_closed_ = true;
  }

 private:
  Handover take_next() {
    const std::scoped_lock lock(mutex_);
    is_running_ = !waiting_.empty() && !is_closed_;
    if (!is_running_) return {};
    auto handover = std::move(waiting_.front());
    waiting_.pop_front();
    return handover;
  }

  std::mutex mutex_;
  std::deque<Handover> waiting_;
  bool is_running_ = false;  // a thread is in resume(), or a callback will call it
  bool is_closed_ = false;
};

}  // namespace planar::mqtt
