// Reports a broker that takes retained messages so slowly that publishing the whole site takes minutes. That
// shows in the pace that the broker has been found to need, or else in a backlog that lasts.
#pragma once

#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

class RateWatch final : public Feature {
 public:
  explicit RateWatch(Hub& hub);

  void ready() override;
  void disconnected() override { next_look_.cancel(); }

 private:
  void look();
  void report(double rate);

  // Since the registry last had nothing to send.
  struct Backlog {
    Time since{};
    std::size_t handed_out_before = 0;
  } backlog_;
  bool had_all_states_ = false;
  bool has_run_dry_ = false;
  Timer next_look_{hub_.timers(), [this] { look(); }};
};

}  // namespace planar::mqtt
