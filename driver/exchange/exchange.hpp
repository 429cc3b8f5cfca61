// An exchange is one frame to a display, and the wait for its reply.
#pragma once

#include "protocol/support/time.hpp"
#include "protocol/wire/frame_reader.hpp"

namespace planar::driver {

struct Exchange {
  protocol::Frame request{};
  protocol::Body reply_body = protocol::Body::byte;
  int baud = 0;
  Duration timeout{};
  Duration pause{};  // how long the line must have been quiet before the request is sent
};

// What came of an exchange.
struct Answer {
  enum class Status {
    answered,
    silent,  // sent with no reply in time, so it may have taken effect
    cut,     // sent, and the link broke before a reply, so it may have taken effect too
    unsent,
  };

  Status status = Status::unsent;
  protocol::Frame reply{};
  Duration pause{};    // how long the line had been quiet before the request was sent
  std::string clue{};  // to why it was silent, for the user; mostly empty

  bool answered() const { return status == Status::answered; }
  bool was_sent() const { return status != Status::unsent; }
};

}  // namespace planar::driver
