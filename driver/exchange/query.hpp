// Getting one command answered: when the display is ready, safe from late replies, and with bounded retries.
#pragma once

#include "driver/exchange/channel.hpp"

namespace planar::driver {

struct Question {
  const protocol::Command& command;
  protocol::FrameType type = protocol::FrameType::read;
  protocol::Bytes data{};
  int tries = 2;
  bool to_identify = false;  // such a question can't wait until the display is identified
};

// Succeeds once the display is on, and is known to be of the profile that the context then has.
Task<Outcome<void>> await_identified(Context& context);

// The reply's data.
Task<Outcome<protocol::Bytes>> ask(Context& context, Question question);

}  // namespace planar::driver
