// The working parts of one display, which its coroutines share.
#pragma once

#include "driver/commands/partial_read.hpp"
#include "driver/exchange/exchange_slot.hpp"
#include "driver/exchange/presence.hpp"
#include "driver/exchange/unsupported_commands.hpp"
#include "driver/polling/poll_plan.hpp"
#include "driver/state/display_state.hpp"
#include "protocol/wire/baud_and_id_search.hpp"
#include "protocol/wire/pacer.hpp"
#include "protocol/wire/reply_ledger.hpp"

namespace planar::driver {

// `barred` is a shared line with a display on it that obeys every id.
enum class Sharing { alone, shared, barred };

struct Context {
  Context(Settings settings, Environment& shared);

  const Settings& settings() const { return state.settings(); }
  const protocol::Profile& profile() const { return state.profile(); }

  // Starts afresh, for a display that is new to us.
  void adopt(protocol::ProfilePtr profile, std::string model);
  // It may have been swapped or changed while we couldn't see it.
  void lose_track();
  bool writes_barred() const {
    return sharing == Sharing::barred || (sharing == Sharing::shared && profile().obeys_every_id);
  }

  Environment& environment;
  DisplayState state;
  Time now = long_ago;
  Wire wire;
  Presence presence;
  protocol::Hunt hunt;
  protocol::ReplyLedger ledger;
  protocol::Pacer pacer;
  protocol::PollPlan polls;
  PollTrail trail;
  Lacking lacking;

  // The profile is known to be that of the display which is there now.
  bool verified = false;
  // What MNA first said of a display whose `model` is given. Only another name can overrule that.
  std::string first_name;
  Time identify_after = long_ago;  // after a failure
  std::string link_trouble;        // why the link is down; empty once it has carried an exchange
  bool power_was_sent = false;     // as a read on this connection, which shows whether the link echoes
  Sharing sharing = Sharing::alone;
  bool clock_is_off = false;  // by more than a minute, when last read

 private:
  void plan_polls();
};

}  // namespace planar::driver
