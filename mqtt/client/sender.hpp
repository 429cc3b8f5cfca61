// Hands packets to one open connection, as fast as the broker takes them and no faster.
//
// The outbox goes first. The backlog, which is all that the features have yet to publish, stays with them and
// is pulled one message at a time, so that a result can pass it.
#pragma once

#include "mqtt/client/broker_rules.hpp"
#include "mqtt/client/flow_window.hpp"
#include "mqtt/client/outbox.hpp"
#include "mqtt/client/transport.hpp"
#include "protocol/support/timer_queue.hpp"

namespace planar::mqtt {

class SenderEvents {
 public:
  virtual ~SenderEvents() = default;

  virtual std::string kind_of(std::string_view topic) const = 0;
  // Asked when the outbox is empty.
  virtual std::optional<Message> next_in_backlog() { return std::nullopt; }
  virtual void sent(const Message& /*message*/) {}
  // The broker took a packet that was on trial (see BrokerRules), or granted a subscription.
  virtual void accepted(const Attempt& /*attempt*/) {}
  virtual void refused(const Refusal& /*refusal*/) {}
  // The broker kept us waiting for seconds, and may have dropped retained messages meanwhile.
  virtual void stalled() {}
};

class Sender {
 public:
  struct Settings {
    int qos = 0;
    bool to_cluster = false;
    Duration between_retained{};  // at the least, whatever this connection shows
  };
  // The ways in which a connection that is still open becomes useless.
  enum class Fault { no_answer, no_acknowledgement };

  Sender(Transport& transport, TimerQueue& timers, Outbox& outbox, BrokerRules& rules, SenderEvents& events,
         Settings settings, std::function<void(Fault)> on_fault);

  void stop_taking_backlog() { takes_backlog_ = false; }
  const std::optional<Attempt>& on_trial() const { return on_trial_; }
  Attempt attempt_at(const std::string& filter) const;

  // Call this when there may be more to send.
  Time was_behind_at() const { return window_.was_behind_at(); }
  void wake() { flush_.set_soon(); }
  void answered(Ticket ticket, const std::vector<int>& codes);
  void has_room();
  // The earliest that a message which is read now can have reached this machine.
  Time time_of_arrival();

 private:
  using Answered = std::function<void(const std::vector<int>& codes)>;
  // A packet whose answer is awaited. Some brokers never answer a packet that they refuse, so a ping follows
  // it, and the wait ends soon after the pong.
  struct Awaited {
    Answered done;
    std::optional<std::vector<int>> codes{};
    bool needs_pong = false;
    Time give_up_at = never;
  };

  void flush();
  bool refill();
  bool has_room_at(int qos);
  bool send_next();
  void send(Outbox::Publish publish, const Attempt& attempt, BrokerRules::Verdict verdict, int qos);
  void send(Outbox::Subscribe subscribe);
  void subscribed(const Outbox::Subscribe& subscribe, const std::vector<int>& codes);
  bool must_pause_before(const Attempt& attempt, BrokerRules::Verdict verdict);
  bool is_oversized(const Attempt& attempt) const;
  int qos_for(const Outbox::Publish& publish, BrokerRules::Verdict verdict) const;

  Ticket await(Answered done);
  Ticket await_publication(const Attempt& attempt, bool is_trial, int qos, std::function<void()> done);
  void follow_with_ping(Ticket ticket);
  void finish(Ticket ticket);
  void give_up_on_answers();
  void ping(std::function<void()> on_pong = {});
  void nudge();
  Duration overdue() const;
  void keep_warm();
  void watch_acknowledgements();
  bool notice_standstill();

  Transport& transport_;
  TimerQueue& timers_;
  Outbox& outbox_;
  BrokerRules& rules_;
  SenderEvents& events_;
  BrokerHabits& habits_ = rules_.habits;
  Settings settings_;
  std::function<void(Fault)> on_fault_;
  FlowWindow window_{settings_.to_cluster};
  bool takes_backlog_ = true;
  std::map<Ticket, Awaited> awaited_;
  // NOLINTNEXTLINE(modernize-use-default-member-init): the constant is private to the source file
  Ticket last_ticket_;
  std::optional<Attempt> on_trial_;
  Time pause_ends_at_ = never;
  Time next_retained_at_ = long_ago;
  std::uint64_t bytes_received_ = 0;
  int pongs_wanted_ = 0;
  Time lacks_room_since_ = never;  // for messages that need an acknowledgement
  Time awake_at_ = timers_.now();
  Time unread_since_ = never;
  int standstills_ = 0;
  Timer flush_{timers_, [this] { flush(); }};
  Timer warmer_{timers_, [this] { keep_warm(); }};
  Timer give_up_{timers_, [this] { give_up_on_answers(); }};
  Timer unacknowledged_{timers_, [this] {
                          if (!notice_standstill()) on_fault_(Fault::no_acknowledgement);
                        }};
  Timer nudge_{timers_, [this] { nudge(); }};
};

}  // namespace planar::mqtt
