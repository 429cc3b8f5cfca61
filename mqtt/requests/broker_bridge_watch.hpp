// Follows what Mosquitto says under $SYS about its bridges to other brokers. As a bridge connects, it sends
// every retained message again as a live one, and only the time of arrival tells those from new messages.
#pragma once

#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

class BrokerBridgeWatch {
 public:
  explicit BrokerBridgeWatch(Hub& hub) : hub_(hub) {}

  // Subscribes to $SYS. This is done on demand and not at each connection, since few sites need it and some
  // brokers object to it.
  void start() {
    if (is_started_) return;
    is_started_ = true;
    hub_.connection().subscribe_if_allowed("$SYS/broker/connection/+/state");
    hub_.connection().subscribe_if_allowed("$SYS/broker/version");
  }

  void disconnected() { is_started_ = is_told_ = false; }

  void received(const Message& message) {
    if (message.topic == "$SYS/broker/version") {
      is_told_ = message.payload.starts_with("mosquitto");
    } else if (message.topic.starts_with("$SYS/broker/connection/") && !message.replayed &&
               message.payload == "1") {
      note_resending();
    }
  }

  // Called again for each old request that comes meanwhile, since a bridge may have many to send.
  void note_resending() { resending_until_ = hub_.timers().now() + 1500ms; }
  // Also true where the broker doesn't report on its bridges, since one may then be resending at any time.
  bool may_be_resending() const { return !is_told_ || is_resending(); }
  bool is_resending() const { return hub_.timers().now() < resending_until_; }

 private:
  Hub& hub_;
  bool is_started_ = false;
  bool is_told_ = false;
  Time resending_until_ = long_ago;
};

}  // namespace planar::mqtt
