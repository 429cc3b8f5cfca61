// Turns a display on and off. POW alone works in standby, and is tried even on a display that is silent.
#pragma once

#include "driver/commands/recorder.hpp"
#include "protocol/profile/intent.hpp"

namespace planar::driver {

class PowerSwitch {
 public:
  PowerSwitch(Channel& channel, Identifier& identifier, Recorder& recorder)
      : channel_(channel), identifier_(identifier), recorder_(recorder) {}

  // Whether the display is on, from a fresh read.
  Task<Outcome<bool>> get();
  // Whether `intent` means on. TOGGLE is worked out from a fresh read.
  Task<Outcome<bool>> resolve(protocol::Intent intent);
  Task<Outcome<void>> set(bool on);

 private:
  void take_as_settled(bool on);
  bool may_send(bool on) const;
  Task<Answer> send(bool on, Pace pace);
  Task<Outcome<void>> confirm(bool on, bool write_answered);
  void report(bool on);

  Channel& channel_;
  Identifier& identifier_;
  Recorder& recorder_;
};

}  // namespace planar::driver
