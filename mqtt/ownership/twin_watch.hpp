// Notices a twin: another running gateway that has our name. Each process publishes who it is on the
// `instance` topic as it connects, and answers any other that does so under the same name.
#pragma once

#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

class TwinWatch final : public Feature {
 public:
  // `self` tells this process from every other.
  TwinWatch(Hub& hub, std::string self) : Feature(hub), self_(std::move(self)) {}

  // A twin with our client id is never connected at the same time as we are, so it may go unheard. A shared
  // client id therefore counts too, and so does an instance that has yet to answer.
  bool may_have_twin() const;

  void connected() override;
  void received(const Message& message) override;

 private:
  void introduce();
  void look_again();

  const std::string topic_ = topics_.gateway_instance();
  std::string self_;
  bool has_twin_ = false;
  bool was_thrown_off_ = false;
  std::string last_broker_;
  std::size_t last_heard_ = 0;
  Time heard_at_ = long_ago;
  Timer next_look_{hub_.timers(), [this] { look_again(); }};
};

}  // namespace planar::mqtt
