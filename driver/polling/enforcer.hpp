// Decides when to correct a display that differs from its configuration: the settings under `hold`, and the
// clock under `sync_clock`. It backs off from a display that won't obey.
#pragma once

#include "driver/commands/rereads.hpp"
#include "driver/exchange/channel.hpp"
#include "protocol/support/backoff.hpp"

namespace planar::driver {

class Enforcer {
 public:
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
  };

  void learn_profile(const DisplayState& state);
  static bool differs(const Channel& channel, const Target& target);

  const protocol::Profile* profile_ = nullptr;
  std::vector<Target> targets_;
  std::size_t correcting_ = 0;
  Time read_clock_at_ = long_ago;
  Time deadline_ = never;
};

}  // namespace planar::driver
