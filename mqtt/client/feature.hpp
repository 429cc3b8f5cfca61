// The one set of events that every part of the gateway's life on the broker subscribes to. A new part derives
// from Feature, overrides what it cares for, and is given to Bridge::add().
//
// For each connection: connected(), ready(), then the others in any order, and disconnected().
#pragma once

#include "driver/state/identity.hpp"
#include "driver/state/observer.hpp"
#include "mqtt/client/message.hpp"
#include "mqtt/client/trials.hpp"

namespace planar::mqtt {

class Feature : public driver::Observer {
 public:
  // The time to subscribe.
  virtual void connected() {}
  // Whether `a/#` fails to match `a` on this broker. It comes only where that is, or seemed to be, so.
  virtual void wildcards_skip_parents(bool /*skip*/) {}
  // From now on messages are received, and the backlog is asked for.
  virtual void ready() {}
  // It may come without the two above, and more than once.
  virtual void disconnected() {}
  // The gateway is about to exit. What is sent now still reaches the broker.
  virtual void stopping() {}

  virtual void received(const Message& /*message*/) {}
  // A message came while too many were waiting, and may have lost its payload.
  virtual void shed(const Message& /*message*/) {}

  // Features are asked in the order in which they were added.
  virtual std::optional<Message> next_in_backlog() { return std::nullopt; }
  virtual void sent(const Message& /*message*/) {}
  // The broker answered the packet, which in MQTT 3.1.1 it also does where it drops it.
  virtual void accepted(const Attempt& /*attempt*/) {}
  // The broker replayed what we had published.
  virtual void read_back(const Attempt& /*attempt*/) {}
  virtual void refused(const Refusal& /*refusal*/) {}

  // The broker may lack any of our retained topics, those of one display, or just one. `id` is that of the
  // display which the topic is about, if any.
  virtual void publish_everything() {}
  virtual void publish_display(const driver::DisplayState& /*display*/) {}
  virtual void publish_topic(const std::string& /*topic*/, std::string_view /*id*/) {}

  // After a reload has added and removed its displays.
  virtual void fleet_changed() {}
  // What is known of the display can now be published without erasing something better.
  virtual void identity_settled(const driver::DisplayState& /*display*/) {}
  // While we run, or since the last run.
  virtual void model_changed(const driver::DisplayState& /*display*/, const driver::Identity& /*earlier*/) {}
  // Something that the gateway's own info lists has changed.
  virtual void gateway_info_changed() {}

  // For a feature that has retained topics of its own for each display, so that they are cleared with it.
  virtual std::vector<std::string> topics_of(std::string_view /*id*/) const { return {}; }
  virtual std::string_view display_of(std::string_view /*topic*/) const { return {}; }
};

}  // namespace planar::mqtt
