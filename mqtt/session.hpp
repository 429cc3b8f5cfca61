// One connection to one broker: all that touches Paho.
//
// connect() and the destructor block, and belong on a thread of their own. The rest is for the event loop,
// and only while connected: during an attempt Paho holds a global lock through its name look-up.
#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "mqtt/broker_settings.hpp"
#include "mqtt/message.hpp"

namespace planar::mqtt {

class Session {
 public:
  // Called on Paho's threads and under its lock, so they must only post to the event loop.
  struct Events {
    std::function<void(Message)> received;
    std::function<void(std::string cause)> lost;
    std::function<void()> has_room;
    std::function<void()> pong;
    std::function<void(std::string filter)> subscription_refused;
  };

  Session(BrokerUrl url, BrokerSettings settings, std::optional<Message> will, Events events);
  ~Session();

  // The error says why, for the user.
  Expected<void> connect();
  // Makes connect() return soon. For any thread.
  void cancel() { cancelled_ = true; }
  bool is_v5() const;

  // Where there is none, `has_room` is called once there is.
  bool has_room();
  bool is_sending() const;
  // A broker hangs up on a message above its limit. `bytes` are those of the topic, payload and properties.
  bool takes(std::size_t bytes) const;
  void publish(Message message);
  void subscribe(const std::string& filter);
  // Each in one packet. A refusal goes unreported.
  void subscribe_all(const std::vector<std::string>& filters);
  void unsubscribe_all(const std::vector<std::string>& filters);
  // `pong` follows once the broker has taken all that was sent before.
  void ping();

 private:
  struct Paho;
  struct Refusal;
  Expected<void, Refusal> connect_as(int version);

  BrokerUrl url_;
  BrokerSettings settings_;
  std::optional<Message> will_;
  Events events_;
  std::atomic<bool> cancelled_ = false;
  std::unique_ptr<Paho> paho_;
};

// Call this before any thread starts.
void prepare_paho();

}  // namespace planar::mqtt
