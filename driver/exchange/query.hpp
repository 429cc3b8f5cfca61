// One read or write of a command, with its retries. It is not fooled by a late reply to an earlier one.
//
// Until is_over(), wait for the display to be ready and call attempt() with what came of the wait. Then
// take_reply(). The caller does the waiting, since what "ready" means is up to it.
#pragma once

#include "driver/exchange/channel.hpp"

namespace planar::driver {

class Query {
 public:
  // A display that keeps dropping out between one step and the next must not hold a request for ever.
  static constexpr int most_setbacks = 6;

  Query(Channel& channel, const protocol::Command& command, protocol::FrameType type, protocol::Bytes data,
        int most_tries)
      : channel_(channel), command_(command), type_(type), data_(std::move(data)), most_tries_(most_tries) {}

  bool needs_confirmed_family() const { return is_write() && command_.differs_by_maker; }
  bool is_over() const { return reply_ || tries_ == most_tries_ || setbacks_ > most_setbacks; }
  Task<> attempt(Outcome<void> readiness);
  // The reply's data, or why there is none.
  Outcome<protocol::Bytes> take_reply() { return reply_ ? std::move(*reply_) : no_reply(); }

 private:
  bool is_write() const { return type_ == protocol::FrameType::write; }
  bool could_take_an_old_reply() const;
  Task<> count_miss();
  tl::unexpected<Error> no_reply() const;

  Channel& channel_;
  const protocol::Command& command_;
  protocol::FrameType type_;
  protocol::Bytes data_;
  int most_tries_;
  int tries_ = 0;     // attempts in which the frame was sent
  int setbacks_ = 0;  // attempts that ended before the frame was sent
  std::string clue_;  // to the last silence, ready to be added to a message
  std::optional<Outcome<protocol::Bytes>> reply_;
};

}  // namespace planar::driver
