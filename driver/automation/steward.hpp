// Keeps one display as it should be. Given the configuration, the time, its ledger and what it reports, this
// says what to ask of it next, and why. It does no I/O.
#pragma once

#include "driver/automation/docket.hpp"

namespace planar::driver {

class Steward {
 public:
  Steward(DisplayState& state, const Channel& channel, Rereads& rereads, const Circumstances& circumstances)
      : parts_{state, channel, rereads, circumstances, enforcer_},
        enforcer_(state, channel, rereads, circumstances) {}

  // Call it after each reload of a configuration that has scenes, or had them.
  void follow(AgendaPtr agenda, Ledger& ledger);
  // Null until then, so that a fleet with no scenes spends no memory on them.
  const Docket* docket() const { return docket_.get(); }
  Docket* edit_docket() {
    idle_at_.reset();
    return docket_.get();
  }
  // Null also while it is idle. In a large fleet, a look at it for each poll would cost a cache miss or
  // several.
  Docket* busy_docket() const { return idle_at_ == parts_.state.revision() ? nullptr : docket_.get(); }

  // Call finished() with a step's result before asking again.
  std::optional<Step> next();
  Time deadline() const;
  // Returns whether the step has failed in a way that is worth an event.
  bool finished(const Step& step, const Result& result);

 private:
  Docket::Parts parts_;
  Enforcer enforcer_;
  std::unique_ptr<Docket> docket_;
  std::optional<std::uint32_t> idle_at_;  // the revision of the state at which the docket was found idle
  bool has_asked_enforcer_ = false;
};

}  // namespace planar::driver
