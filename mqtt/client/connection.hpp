// Keeps the gateway connected to a broker whenever possible, and queues what is to be sent. No call blocks.
#pragma once

#include "mqtt/client/advice.hpp"
#include "mqtt/client/reconnect_policy.hpp"
#include "mqtt/client/sender.hpp"

namespace planar::mqtt {

class ConnectionEvents : public SenderEvents {
 public:
  // Each connection starts a clean session, so subscriptions must be made again.
  virtual void connected() = 0;
  virtual void disconnected(const std::string& /*cause*/) {}
  // Called each time that every URL has been tried and none has worked.
  virtual void unreachable(const std::string& /*cause*/) {}
  virtual void received(Message message) = 0;
  virtual void shed(const Message& /*message*/) {}
};

class Connection final : TransportEvents {
 public:
  Connection(Transport& transport, TimerQueue& timers, Problems& problems, BrokerSettings settings,
             std::optional<Message> will, ConnectionEvents& events);
  ~Connection() override { transport_.close(); }

  bool is_connected() const { return sender_.has_value(); }
  std::size_t connections() const { return connections_; }
  const BrokerUrl& url() const { return url_; }
  BrokerRules& rules() { return rules_; }
  // When the broker was last seen to be seconds behind with what we send.
  Time was_behind_at() const { return sender_ ? sender_->was_behind_at() : long_ago; }
  // Zero unless the broker has shown that it limits their rate.
  Duration between_retained() {
    return std::max(habits().between_retained, pace_after_lost_acknowledgements_);
  }
  BrokerHabits& habits() { return rules_.habits; }
  bool is_optional(const Attempt& attempt) const { return optional_filters_.contains(attempt.topic); }
  // Whether the last connection may have ended because another client has our id.
  bool may_have_been_taken_over() const { return reconnects_.may_have_been_taken_over(); }
  // Why the last connection ended, or the last attempt failed. Empty before the first.
  const std::string& last_failure() const { return last_failure_; }
  std::size_t bytes_waiting() const { return outbox_.bytes(); }
  bool is_keeping_up() const { return is_connected() && bytes_waiting() < Outbox::most_bytes / 8; }
  std::string kind_of(std::string_view topic) const { return events_.kind_of(topic); }

  // The calls from here to sync() queue their packets in order, ahead of the backlog (see Sender). A lost
  // connection drops what is queued, and calls no `done`. The exception is a result, which is any message
  // that
  // send() is given and that is not retained. That waits for the next connection, unless it had been sent
  // already: it may have arrived, and a result must not come twice.
  void send(Message message);
  // Sends at QoS 1 where the broker has that, and calls `done` once the broker has taken the message.
  void send_confirmed(Message message, std::function<void()> done = [] {});
  // Subscribes for as long as the connection lasts. Subscribing again makes the broker replay what it has
  // retained.
  void subscribe(const std::string& filter, std::function<void(int granted_qos)> done = {});
  // The same for one that the gateway can do without, so that a refusal is not reported.
  void subscribe_if_allowed(const std::string& filter);
  void end_subscription(const std::string& filter);
  // For short subscriptions that read what is retained. Both skip any filter that subscribe() has made
  // lasting.
  void subscribe_briefly(const std::vector<std::string>& filters);
  void unsubscribe(std::vector<std::string> filters);
  // Calls `done` once the broker has taken all that came before.
  void sync(std::function<void()> done);

  // Call this when the backlog has grown, so that sending resumes.
  void wake();
  // Gives them another chance, since the broker's rules may have changed.
  void renew_refused_subscriptions();
  // The settings apply from the next connection. The present one is ended only if its URL is no longer
  // listed.
  void reconfigure(BrokerSettings settings);
  // Stops sending the backlog, and calls `done` once the broker has taken what is queued, or the connection
  // is lost.
  void drain(std::function<void()> done);

 private:
  void opened(const Expected<BrokerLimits>& outcome) override;
  void lost(const std::string& cause, int reason_code) override;
  void received(Message message) override;
  void shed(const Message& message) override;
  void answered(Ticket ticket, const std::vector<int>& codes) override;
  void has_room() override { sender_->has_room(); }

  bool is_listed(const BrokerUrl& url) const;
  void push(Outbox::Packet packet);
  void open();
  void find_highest_qos();
  void check_qos();
  void leave_for(Sender::Fault fault);
  void close(const std::string& cause, Duration pause);

  Transport& transport_;
  TimerQueue& timers_;
  Problems& problems_;
  BrokerSettings settings_;
  std::optional<Message> will_;
  ConnectionEvents& events_;

  ReconnectPolicy reconnects_;
  BrokerUrl url_;
  std::size_t connections_ = 0;
  bool was_lost_to_a_packet_ = false;
  Outbox outbox_;
  BrokerRules rules_;
  std::optional<Sender> sender_;
  std::map<std::string, bool> lasting_filters_;  // each with whether it was refused
  std::set<std::string> optional_filters_;
  Duration pace_after_lost_acknowledgements_{};
  std::function<void()> on_drained_;
  std::string last_failure_;
  log::FaultLog log_;

  Timer retry_{timers_, [this] { open(); }};
  // The sender can't be destroyed from inside one of its own calls, so a timer closes the connection.
  std::string cause_to_leave_;
  Timer leave_{timers_,
               [this] { close(cause_to_leave_, reconnects_.lost(timers_.now(), reason::failure, false)); }};
  Timer undisputed_{timers_, [this] {
                      reconnects_.dispute_is_over();
                      problems_.resolve(problem::client_id_shared);
                    }};
};

}  // namespace planar::mqtt
