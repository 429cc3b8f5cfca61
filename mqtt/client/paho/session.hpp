// One connection to one broker. Only this and connect_options.cpp use Paho.
//
// connect() and the destructor block, and belong on a thread of their own. The rest is for the event loop,
// and only while connected: during an attempt Paho holds a global lock.
#pragma once

#include <atomic>
#include <memory>

#include "mqtt/client/paho/inbox.hpp"
#include "protocol/support/time.hpp"

namespace planar::mqtt {

class Session {
 public:
  struct Offer {
    bool is_v5 = true;
    std::optional<Message> will{};
    int will_qos = 0;
    Duration time_limit{};
    std::string address{};  // the IP address that the host name is pinned to
  };
  struct Failure {
    int code = 0;  // of the CONNACK, where there was one
    bool timed_out = false;
  };

  Session(BrokerUrl url, BrokerSettings settings, std::function<void()> wake);
  ~Session();

  const BrokerUrl& url() const { return url_; }
  const BrokerSettings& settings() const { return settings_; }
  Inbox& inbox() { return inbox_; }

  // It ends any earlier connection first.
  Expected<BrokerLimits, Failure> connect(const Offer& offer);
  // Makes connect() return soon. Any thread may call it.
  void cancel() { cancelled_ = true; }
  bool is_cancelled() const { return cancelled_; }

  // As in Transport.
  bool has_room_at(int qos);
  bool is_sending() const;
  std::uint64_t bytes_received() const;
  void publish(Message message, int qos, Ticket ticket);
  void subscribe(const std::vector<std::string>& filters, int qos, Ticket ticket);
  void unsubscribe(const std::vector<std::string>& filters, Ticket ticket);
  bool nudge();

 private:
  struct Paho;

  BrokerUrl url_;
  BrokerSettings settings_;
  Inbox inbox_;
  std::atomic<bool> cancelled_ = false;
  std::unique_ptr<Paho> paho_;
};

}  // namespace planar::mqtt
