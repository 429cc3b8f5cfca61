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
  struct Terms {
    BrokerLimits limits{};
    int qos = 0;
    bool to_cluster = false;
    bool takes_backlog = true;
    bool retains_at_qos_1 = false;
    Duration between_retained{};  // the least time between the backlog's retained messages
  };

  // `hung` is called where the broker has stopped answering.
  Sender(Transport& transport, TimerQueue& timers, Outbox& outbox, BrokerRules& rules, SenderEvents& events,
         Terms terms, std::function<void()> hung);

  Terms& terms() { return terms_; }
  const std::optional<Attempt>& on_trial() const { return on_trial_; }
  Attempt attempt_at(const std::string& filter) const;

  // Call this when there may be more to send.
  void wake() { flush_.set_soon(); }
  void answered(Ticket ticket, const std::vector<int>& codes);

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
  void keep_warm();

  Transport& transport_;
  TimerQueue& timers_;
  Outbox& outbox_;
  BrokerRules& rules_;
  SenderEvents& events_;
  Terms terms_;
  std::function<void()> hung_;

  FlowWindow window_{terms_.to_cluster};
  std::map<Ticket, Awaited> awaited_;
  Ticket last_ticket_;
  std::optional<Attempt> on_trial_;
  Time pause_ends_at_ = never;
  Time next_retained_at_ = long_ago;
  std::uint64_t bytes_received_ = 0;
  int pongs_wanted_ = 0;
  Timer flush_{timers_, [this] { flush(); }};
  Timer warmer_{timers_, [this] { keep_warm(); }};
  Timer give_up_{timers_, [this] { give_up_on_answers(); }};
  Timer nudge_{timers_, [this] { nudge(); }};
};

}  // namespace planar::mqtt
