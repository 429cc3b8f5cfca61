// The broker as the event loop sees it: connected whenever possible, and never blocking.
// It pulls messages as the broker can take them, so that the backlog stays with their owners.
#pragma once

#include <deque>
#include <memory>

#include "mqtt/flow_window.hpp"
#include "mqtt/session.hpp"
#include "protocol/alarm.hpp"
#include "protocol/backoff.hpp"
#include "protocol/fault_log.hpp"
#include "protocol/lifetime.hpp"

namespace boost::asio {
class thread_pool;
}

namespace planar::mqtt {

class ClientEvents {
 public:
  virtual ~ClientEvents() = default;

  // The session is clean: subscribe again.
  virtual void connected() = 0;
  virtual void disconnected() {}
  // Every URL has been tried in vain, once more.
  virtual void unreachable() {}
  // The broker kept us waiting for seconds, and may have dropped retained messages meanwhile.
  virtual void stalled() {}
  virtual void received(const Message& message) = 0;
  // Asked when nothing given to send() is waiting.
  virtual std::optional<Message> next_in_backlog() { return std::nullopt; }
};

class Client {
 public:
  Client(boost::asio::io_context& io, BrokerSettings settings, std::optional<Message> will,
         ClientEvents& events);
  ~Client();

  bool is_connected() const { return connected_; }
  std::size_t connections() const { return connections_; }

  // Whether this connection is to another URL than the last one was.
  bool has_changed_broker() const { return changed_broker_; }

  // Goes ahead of the backlog. A message that is not retained waits for the next connection, unless it had
  // been sent already: it may have arrived, and a result must not come twice.
  void send(Message message);
  // The backlog has grown.
  void wake();
  void subscribe(const std::string& filter);
  void subscribe_all(const std::vector<std::string>& filters);
  void unsubscribe_all(const std::vector<std::string>& filters);

  // For the next connection. The present one is given up only where its URL is no longer listed.
  void reconfigure(BrokerSettings settings);
  // Calls `done` once the broker has taken everything, or can't.
  void drain(std::function<void()> done);

 private:
  bool is_listed(const BrokerUrl& url) const;
  void connect();
  void finish_connecting(const Expected<void>& outcome);
  void drop_connection(std::string_view cause);
  void release_session();
  Session::Events session_events();
  std::optional<Message> next_message();
  void flush();
  void ping();
  void take_pong();
  void keep_warm();

  boost::asio::io_context& io_;
  BrokerSettings settings_;
  std::optional<Message> will_;
  ClientEvents& events_;
  std::unique_ptr<boost::asio::thread_pool> worker_;

  std::unique_ptr<Session> session_;
  Lifetime of_session_;
  BrokerUrl url_;
  std::string last_connected_to_;
  bool changed_broker_ = false;
  std::size_t next_url_ = 0;
  std::size_t failures_ = 0;
  std::size_t connections_ = 0;
  std::size_t refusal_seen_in_ = 0;  // a connection's number: one line tells of its ACL
  bool connected_ = false;
  Time connected_at_{};
  Backoff backoff_{100ms, 4s};
  Alarm retry_;
  Alarm warmer_;
  Alarm nudge_;

  std::deque<Message> urgent_;
  std::size_t urgent_bytes_ = 0;
  FlowWindow window_;
  bool flush_posted_ = false;
  std::function<void()> on_drained_;
  log::FaultLog connection_log_;
  log::FaultLog subscription_log_;
  log::FaultLog overflow_log_;
  log::FaultLog size_log_;
};

}  // namespace planar::mqtt
