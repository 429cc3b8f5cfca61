// Decides when to correct a display that differs from its configuration: the settings under `hold`, and the
// clock under `sync_clock`. It backs off from a display that won't obey, and notes what is unmet.
#pragma once

#include "driver/commands/rereads.hpp"
#include "driver/exchange/channel.hpp"
#include "driver/state/calendar.hpp"
#include "protocol/support/backoff.hpp"

namespace planar::driver {

class Enforcer {
 public:
  Enforcer(DisplayState& state, const WallClock& wall_time, const std::function<bool()>& awaits_time_sync)
      : state_(state), wall_time_(wall_time), awaits_time_sync_(awaits_time_sync) {}

  // What to set now, if anything. Call finished() with its result before asking again.
  std::optional<Entry> correction(const Channel& channel, Rereads& rereads);
  void finished(const Channel& channel, const Result& result);
  Time deadline() const { return deadline_; }

 private:
  struct Target {
    const protocol::Command* command = nullptr;
    std::string value{};
    Backoff backoff{5s, 10min};
    Time not_before = long_ago;
    int corrections = 0;  // since the setting last stayed put for a while
    bool took_last = false;
    Time met_from = long_ago;  // if it is still right then
  };

  void learn_profile();
  bool may_set_clock(const Channel& channel, const Target& clock, Rereads& rereads);
  bool differs(const Channel& channel, const Target& target) const;
  void review(const Channel& channel, const Target& target);
  void note_unmet(const Target& target, std::string_view cause);

  DisplayState& state_;
  const WallClock& wall_time_;
  const std::function<bool()>& awaits_time_sync_;
  const protocol::Profile* profile_ = nullptr;
  std::vector<Target> targets_;
  std::size_t correcting_ = 0;
  Time read_clock_at_ = long_ago;
  Time deadline_ = never;
  bool trusts_host_time_ = false;
};

}  // namespace planar::driver
