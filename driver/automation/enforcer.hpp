// Decides when to correct a display that differs from what is to be kept: an override's values, the settings
// under `hold`, and the clock under `sync_clock`. It backs off from a display that won't obey, and notes what
// is unmet.
#pragma once

#include "driver/automation/step.hpp"
#include "driver/commands/rereads.hpp"
#include "driver/exchange/channel.hpp"
#include "driver/state/circumstances.hpp"
#include "protocol/support/backoff.hpp"

namespace planar::driver {

class Enforcer {
 public:
  Enforcer(DisplayState& state, const Channel& channel, Rereads& rereads, const Circumstances& circumstances)
      : state_(state), channel_(channel), rereads_(rereads), circumstances_(circumstances) {}

  // `wishes` are those of the `overriding` scene, which is null where there is none.
  void force(const Wishes& wishes, ScenePtr overriding);

  // What to set now, if anything. Call finished() with its result before asking again.
  std::optional<Step> correction();
  void finished(const Wish& wish, const Result& result);
  Time deadline() const { return deadline_; }
  // The settings to keep that have never been read. Each is given once.
  std::vector<std::string> take_unread();

 private:
  struct Target {
    Wish wish{};
    Backoff backoff{5s, 10min};
    Time not_before = long_ago;
    int corrections = 0;  // since the setting last stayed put for a while
    bool took_last = false;
    bool is_outranked = false;
    bool was_asked_for = false;
    Time met_from = long_ago;  // if it is still right then

    bool is_forced() const { return wish.origin.source == Source::override; }
    bool is_clock() const { return wish.origin.source == Source::clock; }
  };

  void learn_profile();
  void mark_outranked();
  bool may_set_clock(const Target& clock);
  bool differs(const Target& target) const;
  void review(const Target& target);
  void note_unmet(const Target& target, std::string_view cause);

  DisplayState& state_;
  const Channel& channel_;
  Rereads& rereads_;
  const Circumstances& circumstances_;
  const protocol::Profile* profile_ = nullptr;
  ScenePtr overriding_;
  std::vector<Target> targets_;
  Time read_clock_at_ = long_ago;
  Time deadline_ = never;
  bool trusts_host_time_ = false;
};

}  // namespace planar::driver
