// Lets the displays at one address take turns on their link, with one frame in flight.
//
// Tell it of each event on the link, and call advance() after each, and at the time that advance() returns.
#pragma once

#include <functional>
#include <vector>

#include "driver/line/hang_up_watch.hpp"
#include "driver/line/line_member.hpp"
#include "protocol/link/link.hpp"
#include "protocol/wire/chatter.hpp"
#include "protocol/wire/correlator.hpp"

namespace planar::driver {

class Line {
 public:
  Line(protocol::Address address, Statistics& statistics);

  const protocol::Address& address() const { return address_; }
  // Null unless all of its displays came from the page.
  const protocol::Reach* reach() const;
  bool is_empty() const { return members_.empty(); }
  // A member must be removed before it is destroyed, unless the line is never used again.
  void add(LineMember& member) { members_.push_back(&member); }
  void remove(LineMember& member);

  void link_opened(Time now);
  void link_failed(const std::string& cause, Time now);
  void link_received(protocol::ByteView bytes, Time now);
  void link_turned_away(protocol::ByteView last_words, Time now);
  // Logs the warning, unless it is the same as the last.
  void warn(const std::string& warning);

  // Does all that is due, and returns when it next must be called. `may_poll` is asked before a poll is sent,
  // unless that would hold up a request. Whoever answers false must call again later.
  using MayPoll = std::function<bool()>;
  Time advance(protocol::Link& link, Time now, const MayPoll& may_poll);

 private:
  struct InFlight {
    Channel* channel = nullptr;  // null where its display was removed meanwhile
    Time sent_at{};
    Time deadline{};
    Duration pause{};
    bool likely_silent = false;
    bool has_ff = false;
    bool is_write = false;
  };

  Time send_next(protocol::Link& link, Time now, const MayPoll& may_poll);
  void send(LineMember& member, protocol::Link& link, Time now);
  Time ready_at(LineMember& member) const;
  void time_out(protocol::Link& link, Time now);
  void withdraw_cancelled_write(protocol::Link& link, Time now);
  protocol::Withdrawal withdraw_write(protocol::Link& link) const;
  void note_reopening(Time now);
  void end_exchange(Answer::Status status, protocol::Frame reply, Time now);
  Time fail_exchanges_that_waited(Time now);
  void interrupt_members(Time now);
  void note_hang_up(Time now);
  std::string clue_to_silence(const InFlight& ended);
  void check_sharing();
  bool seems_dead(Time now) const;

  protocol::Address address_;
  Statistics& statistics_;
  protocol::Correlator correlator_;
  protocol::Chatter chatter_;
  HangUpWatch hang_ups_;
  std::size_t last_warning_ = 0;  // its hash
  std::vector<LineMember*> members_;

  std::optional<InFlight> in_flight_;
  bool open_ = false;
  bool was_turned_away_ = false;
  bool ever_open_ = false;
  bool has_new_reply_ = false;
  bool barred_ = false;
  int replies_ = 0;             // on this connection, counted up to two
  Time changed_at_ = long_ago;  // when the link last opened or closed
  Time quiet_since_ = long_ago;
  Time silent_ones_after_ = long_ago;
  int requests_in_a_row_ = 0;
};

}  // namespace planar::driver
