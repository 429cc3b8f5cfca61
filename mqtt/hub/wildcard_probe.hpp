// Finds out, on each connection, whether the filter `a/#` also matches the topic `a`.
//
// The MQTT standard says that it does, and JSON requests rely on that. On AWS IoT Core and ioBroker it
// doesn't. Always subscribing to both is no cure, because other brokers would then deliver each request
// twice.
#pragma once

#include "mqtt/client/connection.hpp"

namespace planar::mqtt {

class WildcardProbe {
 public:
  // `found(true)` is called if the child topic's message comes without the parent's, and `found(false)` if
  // the parent's then turns out only to have been late.
  WildcardProbe(Connection& connection, std::string parent, std::function<void(bool skips_parents)> found)
      : connection_(connection), parent_(std::move(parent)), found_(std::move(found)) {}

  void begin() {
    saw_parent_ = skips_parents_ = false;
    // They are also sent before subscribing, for a server such as ioBroker, which never sends a client's own
    // messages back live but replays them to a new subscription.
    send_both();
    connection_.subscribe(parent_ + "/#", [this](int) { send_both(); });
  }

  // Whether the message was one of the probe's.
  bool take(const Message& message) {
    if (message.topic != parent_ && message.topic != child_) return false;
    saw_parent_ = saw_parent_ || message.topic == parent_;
    if (std::exchange(skips_parents_, !saw_parent_) != !saw_parent_) found_(skips_parents_);
    return true;
  }

 private:
  void send_both() {
    for (const auto* topic : {&parent_, &child_}) connection_.send({*topic, "probe"}, [] {});
  }

  Connection& connection_;
  std::string parent_;
  std::string child_ = parent_ + "/child";
  std::function<void(bool)> found_;
  bool saw_parent_ = false;
  bool skips_parents_ = false;
};

}  // namespace planar::mqtt
