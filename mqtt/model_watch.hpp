// Notices that a display has become another model, while we run or since the last run.
//
// The states that the new model lacks are swept. And Home Assistant rejects a state outside its entity's
// range and never looks at it again, so another family's states wait until it has the new ranges.
#pragma once

#include <map>
#include <string>

#include "mqtt/extension.hpp"
#include "mqtt/state_publisher.hpp"
#include "mqtt/sweeper.hpp"

namespace planar::mqtt {

class ModelWatch final : public driver::Observer {
 public:
  ModelWatch(boost::asio::io_context& io, const driver::Fleet& fleet, StatePublisher& publisher,
             Sweeper& sweeper);

  void extend(const Extension& extension) { extension_ = &extension; }
  // `earlier` is who the display was.
  void compare(const driver::DisplayState& display, const driver::Identity& earlier);
  void forget_the_removed();

  void display_added(const driver::DisplayState& display) override { identity_changed(display); }
  void identity_changed(const driver::DisplayState& display) override;

 private:
  void resume_the_announced();

  const driver::Fleet& fleet_;
  StatePublisher& publisher_;
  Sweeper& sweeper_;
  const Extension* extension_ = nullptr;
  std::map<std::string, std::pair<std::string, std::string>> last_seen_;  // family and model, by id
  std::map<std::string, bool> paused_;  // each with whether it had been announced at the last look
  Alarm next_look_;
};

}  // namespace planar::mqtt
