// The interface between the MQTT logic and I/O, with one call or event for each MQTT packet. Paho implements
// it in the program, and a model of a broker in the tests.
//
// open() is answered by opened(). The other calls are for an open transport, until lost() or close().
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "mqtt/client/broker_settings.hpp"
#include "mqtt/client/message.hpp"

namespace planar::mqtt {

// The reason codes of MQTT 5 that the gateway acts on. MQTT 3.1.1 has only `failure`, for a subscription.
namespace reason {
inline constexpr int none = 0;
inline constexpr int failure = 0x80;  // the lowest that is a refusal
inline constexpr int not_authorised = 0x87;
inline constexpr int session_taken_over = 0x8E;
inline constexpr int topic_name_invalid = 0x90;
inline constexpr int packet_too_large = 0x95;
}  // namespace reason

struct BrokerLimits {
  bool is_v5 = false;
  std::uint32_t largest_packet = std::numeric_limits<std::uint32_t>::max();
  int highest_qos = 2;
};

// Unsubscribing from a filter that we never had gets a reply, and no other client sees it.
inline constexpr const char* unused_filter = "planar2mqtt/ping";

// Pairs a packet with the broker's answer. 0 asks for no answer.
using Ticket = std::uintptr_t;

class TransportEvents {
 public:
  virtual ~TransportEvents() = default;

  // The error says why, for the user.
  virtual void opened(const Expected<BrokerLimits>& outcome) = 0;
  virtual void lost(const std::string& cause, int reason_code) = 0;
  virtual void received(Message message) = 0;
  // Replaces received() while too much is waiting. A long payload has been discarded. An empty topic means
  // that whole messages are being dropped.
  virtual void shed(const Message& message) = 0;
  // The reason code of a PUBACK, or the QoS or refusal for each filter of a SUBACK.
  virtual void answered(Ticket ticket, const std::vector<int>& codes) = 0;
  virtual void has_room() = 0;
};

class Transport {
 public:
  virtual ~Transport() = default;

  virtual void open(const BrokerUrl& url, const BrokerSettings& settings, const std::optional<Message>& will,
                    TransportEvents& events) = 0;
  virtual void close() = 0;

  // After this has returned false, TransportEvents::has_room() is called once there is room.
  virtual bool has_room_at(int qos) = 0;
  virtual bool is_sending() const = 0;
  // The count also grows in the middle of a long message, which shows that a slow link is alive.
  virtual std::uint64_t bytes_received() const = 0;
  // When the oldest event came that a busy event loop has yet to take, or `never`.
  virtual Time unread_since() const = 0;

  virtual void publish(Message message, int qos, Ticket ticket) = 0;
  virtual void subscribe(const std::vector<std::string>& filters, int qos, Ticket ticket) = 0;
  virtual void unsubscribe(const std::vector<std::string>& filters, Ticket ticket) = 0;
  // Wakes a transport that may have gone to sleep with a packet still to send. It returns false if it has
  // sent something since the last call, and so has not been woken: call it again soon.
  virtual bool nudge() { return true; }
};

}  // namespace planar::mqtt
