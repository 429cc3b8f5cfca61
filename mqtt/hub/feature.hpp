// A part of the gateway's MQTT side. It joins the hub as it is made, and is then told of the connection and,
// as a CoreObserver, of the displays. Make every feature before the core has any display.
//
// For each connection: connected(), ready(), any number of received(), and disconnected().
#pragma once

#include "driver/fleet/core.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/client/message.hpp"

namespace planar::mqtt {

class Hub;

class Feature : public driver::CoreObserver {
 public:
  explicit Feature(Hub& hub);
  Feature(const Feature&) = delete;

  // A new connection is open. This is the time to subscribe.
  virtual void connected() {}
  // Replays can now be told from live messages, and publishing begins.
  virtual void ready() {}
  virtual void received(const Message& /*message*/) {}
  // This may be called with no connected() or ready() before it, and more than once.
  virtual void disconnected() {}
  // The gateway is about to exit. What is sent now still reaches the broker.
  virtual void stopping() {}

 protected:
  Hub& hub_;
  const Topics& topics_;
  driver::Fleet& fleet_;
};

}  // namespace planar::mqtt
