// The events that each part of the gateway's MQTT side can handle. A new part derives from Feature, overrides
// the events that it needs, and is given to FrontEnd::add().
//
// For each connection: connected(), ready(), then the others in any order, and disconnected().
#pragma once

#include "driver/fleet/core.hpp"
#include "driver/request/request.hpp"
#include "driver/state/identity.hpp"
#include "mqtt/client/broker_rules.hpp"
#include "mqtt/client/message.hpp"

namespace planar::mqtt {

class Feature : public driver::CoreObserver {
 public:
  // A new connection is open. This is the time to subscribe.
  virtual void connected() {}
  // Whether the filter `a/#` fails to match the topic `a` on this broker. It is called with true where that
  // seems to be so, and then with false if that proves wrong. On other brokers it is not called.
  virtual void wildcards_skip_parents(bool /*skip*/) {}
  // From now on, received() and next_in_backlog() are called.
  virtual void ready() {}
  // This may be called with no connected() or ready() before it, and more than once.
  virtual void disconnected() {}
  // The gateway is about to exit. What is sent now still reaches the broker.
  virtual void stopping() {}

  virtual void received(const Message& /*message*/) {}
  // A message came while too many were waiting. It replaces received(), and a long payload has been
  // discarded.
  virtual void shed(const Message& /*message*/) {}

  // Returns the next message that the feature has yet to publish. Features are asked when the broker can take
  // more, in the order in which they were added.
  virtual std::optional<Message> next_in_backlog() { return std::nullopt; }
  // The same for what may wait until no feature has anything else, such as a large fleet's rarer settings.
  virtual std::optional<Message> next_in_bulk() { return std::nullopt; }
  virtual void sent(const Message& /*message*/) {}
  // The broker acknowledged the packet. That is no proof of delivery: in MQTT 3.1.1, a broker also
  // acknowledges a message that it drops.
  virtual void accepted(const Attempt& /*attempt*/) {}
  // The broker replayed a retained message that we had published, so it has stored it.
  virtual void read_back(const Attempt& /*attempt*/) {}
  virtual void refused(const Refusal& /*refusal*/) {}

  // These ask for retained topics to be published again, because the broker may lack them: all of ours, those
  // of one display, or just one. `id` is that of the display which the topic is about, if any.
  virtual void publish_everything() {}
  virtual void publish_display(const driver::DisplayState& /*display*/) {}
  virtual void publish_topic(const std::string& /*topic*/, std::string_view /*id*/) {}

  // The display's identity can now be published without overwriting a fuller one that an earlier run
  // retained.
  virtual void identity_settled(const driver::DisplayState& /*display*/) {}
  // The display has a status that can be published: its first, once what the last run knew has been taken in,
  // and then each new one.
  virtual void status_settled(const driver::DisplayState& /*display*/) {}
  // If this gateway publishes a group with this id, the broker may lack its topics.
  virtual void publish_group(const std::string& /*id*/) {}
  // The display is another model than it was, either earlier in this run or in the last run.
  virtual void model_changed(const driver::DisplayState& /*display*/, const driver::Identity& /*earlier*/) {}
  // Something that the gateway's own info lists has changed.
  virtual void gateway_info_changed() {}

  // A feature that has retained topics of its own for each display overrides these, so that the topics are
  // cleared when the display is removed. display_of() returns the id that a topic belongs to, if any.
  virtual std::vector<std::string> topics_of(std::string_view /*id*/) const { return {}; }
  virtual std::string_view display_of(std::string_view /*topic*/) const { return {}; }
};

}  // namespace planar::mqtt
