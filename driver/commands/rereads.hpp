// Takes note of settings that must be read again soon. The Poller does the reading.
#pragma once

#include "protocol/profile/command.hpp"

namespace planar::driver {

class Rereads {
 public:
  // A display needs a moment to act on a key or change its input, before the effects can be read.
  static constexpr Duration time_to_act = 250ms;

  virtual ~Rereads() = default;
  // The command itself, or the composite that it is read with.
  virtual void reread(const protocol::Command& command) = 0;
  // Whatever the profile says may change along with the command.
  virtual void reread_effects_of(const protocol::Command& command) = 0;
  // Starts over, with the commands that are followed now.
  virtual void plan_anew() = 0;
  // With each fast poll, in place of those of the last call.
  virtual void read_often(const std::vector<const protocol::Command*>& commands) = 0;
};

}  // namespace planar::driver
