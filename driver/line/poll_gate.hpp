// Keeps polls from crowding out everything else when there are more than the processor can serve.
//
// Replies are handled in the order in which they come. If thousands of polls were sent at once, the reply to
// a user's command would wait behind all of theirs. So after a few dozen polls the others wait here, unsent,
// until the event loop has had a turn to take in what has come.
#pragma once

#include <deque>
#include <functional>

namespace planar::driver {

class PollGate {
 public:
  // Asio takes in up to 128 sockets a turn, so replies are handled faster than polls go out.
  static constexpr int polls_in_a_turn = 48;

  // `plan_turn` must arrange for next_turn() to be called once the event loop has had its turn.
  explicit PollGate(std::function<void()> plan_turn) : plan_turn_(std::move(plan_turn)) {}

  bool try_to_pass() {
    if (left_ == 0) return false;
    if (--left_ == 0) plan_turn_();
    return true;
  }

  // For one who could not pass. `retry` is called when try_to_pass() will succeed.
  void wait(std::function<void()> retry) { waiting_.push_back(std::move(retry)); }

  void next_turn() {
    for (left_ = polls_in_a_turn; left_ > 0 && !waiting_.empty(); waiting_.pop_front()) waiting_.front()();
  }

 private:
  std::function<void()> plan_turn_;
  int left_ = polls_in_a_turn;
  std::deque<std::function<void()>> waiting_;
};

}  // namespace planar::driver
