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
  // `on_change` is called if the child topic's message comes without the parent's, and again if the parent's
  // then turns out only to have been late.
  WildcardProbe(Connection& connection, std::string parent, std::function<void()> on_change)
      : connection_(connection), parent_(std::move(parent)), on_change_(std::move(on_change)) {}

  void begin() {
    saw_parent_ = false;
    // They are also sent before subscribing, for a server such as ioBroker, which never sends a client's own
    // messages back live but replays them to a new subscription.
    send_both();
    connection_.subscribe(parent_ + "/#", [this](int) { send_both(); });
  }

  // Whether the message was one of the probe's.
  bool take(const Message& message) {
    if (message.topic != parent_ && message.topic != child_) return false;
    saw_parent_ = saw_parent_ || message.topic == parent_;
    if (auto& skips = connection_.habits().wildcards_skip_parents; skips == saw_parent_) {
      skips = !saw_parent_;
      on_change_();
    }
    return true;
  }

 private:
  void send_both() {
    for (const auto* topic : {&parent_, &child_}) connection_.send_confirmed({*topic, "probe"});
  }

  Connection& connection_;
  std::string parent_;
  std::string child_ = parent_ + "/child";
  std::function<void()> on_change_;
  bool saw_parent_ = false;
};

}  // namespace planar::mqtt
