// What publishers wait for, so that they erase nothing that an earlier run knew of a display.
#pragma once

#include "mqtt/api/payloads.hpp"

namespace planar::mqtt {

class RecallObserver {
 public:
  virtual ~RecallObserver() = default;

  // The display's old info has been looked for once, so a change of model would be known by now.
  virtual void was_looked_for(const driver::DisplayState& /*display*/) {}
  // Its identity can now be published without overwriting a fuller one.
  virtual void identity_settled(const driver::DisplayState& /*display*/) {}
  // It has a status that can be published: its first, once what the last run knew has been taken in, and then
  // each new one.
  virtual void status_settled(const driver::DisplayState& /*display*/) {}
  // It is another model than it was, either earlier in this run or in the last run.
  virtual void model_changed(const driver::DisplayState& /*display*/, const driver::Identity& /*earlier*/) {}
  // What its old info says that the broker holds.
  virtual void retained_before(const driver::DisplayState& /*display*/, const Retained& /*before*/) {}
  // Its old info names another gateway.
  virtual void came_from(const driver::DisplayState& /*display*/, const std::string& /*gateway*/) {}
};

using RecallObservers = std::vector<RecallObserver*>;

}  // namespace planar::mqtt
