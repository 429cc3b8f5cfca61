// Publishes each event. They wait behind the states, and while the broker is away, up to a limit.
#pragma once

#include <deque>

#include "mqtt/ownership/display_claims.hpp"

namespace planar::mqtt {

class EventPublisher final : public Feature {
 public:
  EventPublisher(Hub& hub, const DisplayClaims& claims);

  void noted(const driver::EventPtr& event) override;
  void stopping() override;

 private:
  std::optional<Message> next();

  const DisplayClaims& claims_;
  std::deque<driver::EventPtr> waiting_;
  std::size_t dropped_ = 0;
};

}  // namespace planar::mqtt
