// Makes single exchanges with one display, and keeps what they teach: whether it is there, its baud rate and
// monitor id, the pause that it needs, which replies may still come, and which commands it doesn't answer.
//
// A coroutine awaits perform(), which leaves the exchange in a slot. The Line finds it with wanted(), calls
// sending() as it goes out, and complete() with what came of it. That resumes the coroutine.
#pragma once

#include "driver/exchange/exchange_slot.hpp"
#include "driver/exchange/presence.hpp"
#include "driver/exchange/unsupported_commands.hpp"
#include "driver/request/statistics.hpp"
#include "driver/state/display_state.hpp"
#include "protocol/support/task.hpp"
#include "protocol/wire/baud_and_id_search.hpp"
#include "protocol/wire/pacer.hpp"
#include "protocol/wire/reply_ledger.hpp"

namespace planar::driver {

// `barred` is a shared line with a display on it that obeys every monitor id.
enum class Sharing { alone, shared, barred };

// `careful` leaves the pause that the slowest firmware needs.
enum class Pace { usual, careful };

// Why another display may have taken this one's place, from the least reason to the most.
enum class Doubt { routine, came_on, missed_a_reply, stopped_answering };

class Channel {
 public:
  // Is told what an exchange shows about the display, besides the reply that its caller gets.
  class Listener {
   public:
    virtual ~Listener() = default;
    // This comes before anything is learnt from the reply.
    virtual void write_was_sent(const protocol::Frame& write) = 0;
    virtual void power_reported(protocol::ByteView bytes) = 0;
    virtual void link_failure_is(const std::string& cause) = 0;
    virtual void identity_in_doubt(Doubt doubt) = 0;
    // The display was off or out of reach, so any setting may have changed.
    virtual void settings_in_doubt() = 0;
  };

  Channel(const DisplayState& state, Statistics& statistics, Listener& listener);
  Channel(const Channel&) = delete;

  const DisplayState& state() const { return state_; }
  Time now() const { return now_; }
  void set_time(Time now) { now_ = now; }
  Phase phase() const { return presence_.phase(); }
  Presence& presence() { return presence_; }
  const Presence& presence() const { return presence_; }
  UnsupportedCommands& unsupported() { return unsupported_; }
  const UnsupportedCommands& unsupported() const { return unsupported_; }

  // For the display's coroutines.

  // One try, with no retry.
  Task<Answer> perform(const protocol::Command& command, protocol::FrameType type, protocol::Bytes data = {},
                       Pace pace = Pace::usual);
  // One read of POW. While the display is silent, each call tries the next baud rate or monitor id.
  Task<std::optional<bool>> read_power();
  // Moves to another baud rate, and back again unless the display answers there.
  Task<bool> try_baud(int baud);
  ExchangeSlot::Wait sleep(Duration duration) { return slot_.sleep_until(now_ + duration); }

  // Whether the reply to an earlier request for this command may still come, or may come a second time.
  bool reply_may_be_late(std::string_view code) const { return ledger_.may_be_late(code); }
  bool reply_may_be_doubled(std::string_view code) const { return ledger_.may_be_doubled(code, now_); }
  void expect_late_reply(const std::string& code) { ledger_.unanswered(code); }
  // Reads some command other than `code`. Replies keep their order, so no earlier one can come after that.
  Task<> flush_late_replies(std::string code);

  // One-byte reads that change nothing, with the likeliest to be answered first.
  std::vector<const protocol::Command*> harmless_reads() const;
  // Only a read of POW shows whether a converter echoes requests, and each connection needs one.
  bool has_tested_for_echo() const { return has_tested_for_echo_; }
  bool is_between_search_rounds() const { return search_.between_rounds(); }
  // For when the display's warm-up has run out without a sign that it is ready.
  void give_up_on_warm_up();

  Sharing sharing() const { return sharing_; }
  // Fails on a shared line, where a write would reach another display too.
  Outcome<void> check_writes_allowed() const;
  // The error for a request that finds the display in standby or offline, or another unit in its place.
  Error unavailable_error() const;

  // For the Line.

  // Null unless a coroutine is waiting for an exchange.
  const Exchange* wanted() const { return slot_.wanted(); }
  Time wanted_since() const { return slot_.wanted_since(); }
  void sending() { in_flight_ = true; }
  void complete(Answer answer, Time now);
  void link_failed(const std::string& cause, bool was_open);
  // The link was down for long enough that it may be another display which answers next.
  void link_interrupted();
  void set_sharing(Sharing sharing) { sharing_ = sharing; }

  // For whoever runs the coroutines.

  bool is_in_flight() const { return in_flight_; }
  Time sleeps_until() const { return slot_.wake_at(); }
  void wake_if_due();
  // Call it before destroying a coroutine that may be waiting here.
  void forget_waiter() { slot_ = {}; }

 private:
  Exchange make_exchange(const protocol::Command& command, protocol::FrameType type, protocol::Bytes data,
                         Pace pace) const;
  Task<Answer> carry_out(Exchange exchange);
  void note_reply(const Exchange& exchange, const Answer& answer);
  void note_silence(const Exchange& exchange, const Answer& answer);
  void doubt_everything(Doubt doubt);

  const DisplayState& state_;
  Statistics& statistics_;
  Listener& listener_;
  Time now_ = long_ago;
  ExchangeSlot slot_;
  Presence presence_;
  protocol::BaudAndIdSearch search_;
  protocol::ReplyLedger ledger_;
  protocol::Pacer pacer_;
  UnsupportedCommands unsupported_;
  Sharing sharing_ = Sharing::alone;

  bool has_tested_for_echo_ = false;
  bool last_was_write_ = false;  // of the requests that were answered
  bool in_flight_ = false;
};

}  // namespace planar::driver
