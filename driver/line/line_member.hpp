// A display as its Line sees it.
#pragma once

#include "driver/exchange/channel.hpp"

namespace planar::driver {

class LineMember {
 public:
  virtual ~LineMember() = default;

  // Where the display leaves the exchanges that it wants made.
  virtual Channel& channel() = 0;
  // Whether those are for a user's request, and not for a poll.
  virtual bool is_serving_request() const = 0;
  // Whether a request is being served, or is waiting.
  virtual bool has_request() const = 0;

  // The line calls advance() after every event, and at deadline().
  virtual void advance(Time now) = 0;
  virtual Time deadline() const = 0;
};

}  // namespace planar::driver
