// Finds out, on each connection, whether the filter `a/#` also matches the topic `a`.
//
// In MQTT it does, and JSON requests rely on it. On AWS IoT Core and ioBroker it doesn't. Subscribing to both
// is no general cure, because other brokers would then deliver each request twice.
#pragma once

#include "mqtt/client/connection.hpp"

namespace planar::mqtt {

class ParentProbe {
 public:
  // `found` is told once a child has come without its parent, and again if the parent was only late.
  ParentProbe(Connection& connection, std::string parent, std::function<void(bool skips_parents)> found)
      : connection_(connection), parent_(std::move(parent)), found_(std::move(found)) {}

  void begin() {
    saw_parent_ = skips_parents_ = false;
    // Before subscribing too, for a server that echoes nothing and replays everything.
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
