// Takes what a display said into its state, with all that follows from it.
#pragma once

#include "driver/commands/attribution.hpp"
#include "driver/commands/identifier.hpp"
#include "driver/commands/rereads.hpp"
#include "driver/state/calendar.hpp"

namespace planar::driver {

class Recorder {
 public:
  Recorder(DisplayState& state, Identifier& identifier, Attribution& attribution, Rereads& rereads,
           const WallClock& wall_time)
      : state_(state),
        identifier_(identifier),
        attribution_(attribution),
        rereads_(rereads),
        wall_time_(wall_time) {}

  protocol::Value record(const protocol::Command& command, protocol::ByteView bytes, Report report);
  // Records a composite, and every other that is made of the same parts.
  void record_composite(const protocol::Command& composite, protocol::ByteView parts, Report report);

  void forget_power(bool was_told_on) { state_.forget_power(was_told_on); }
  void note_failed_wake() { state_.note_failed_wake(); }

  // What the display's clock should show at that time, or else now; or why that is in doubt.
  Expected<LocalTime> local_time_at(std::optional<WallTime> time = std::nullopt) const {
    const auto& zone = state_.settings().timezone;
    return time ? in_time_zone(zone, *time) : local_time(zone, wall_time_());
  }

 private:
  protocol::Value interpret(const protocol::Command& command, protocol::ByteView bytes);
  void note_host_time(const Expected<LocalTime>& now);

  DisplayState& state_;
  Identifier& identifier_;
  Attribution& attribution_;
  Rereads& rereads_;
  const WallClock& wall_time_;
  bool time_is_in_doubt_ = false;
};

}  // namespace planar::driver
