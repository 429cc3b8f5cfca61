// Decides when a display is announced as online or offline, and with which status. It logs each loss and
// return once.
#pragma once

#include "driver/commands/attribution.hpp"
#include "protocol/support/fault_log.hpp"

namespace planar::driver {

class Availability {
 public:
  // Call it after every event, and at deadline(). With no `attribution`, a new status is no event.
  void update(DisplayState& state, const Channel& channel, bool has_read_everything,
              const Attribution* attribution);
  Time deadline() const { return std::min(online_at_, warn_at_); }

 private:
  void update_online(DisplayState& state, const Channel& channel, bool has_read_everything);
  void log_loss(const DisplayState& state, const Channel& channel, Status status);

  log::FaultLog log_;
  std::string held_warning_;
  Time warn_at_ = never;
  Time online_at_ = never;
};

}  // namespace planar::driver
