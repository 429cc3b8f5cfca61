// How the rest of the program learns of changes to displays.
#pragma once

#include <vector>

#include "driver/state/event.hpp"
#include "protocol/profile/command.hpp"

namespace planar::driver {

class DisplayState;
class Followed;

// When observers are told of a value that was read or written.
enum class Report {
  if_changed,
  for_request,  // always, because a user has asked for it and is waiting
};

// These are called in the middle of a display's work, so an observer takes note and acts later.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void display_added(const DisplayState& /*display*/) {}
  virtual void display_removed(const DisplayState& /*display*/) {}
  // Its name, area, groups or baseline have changed, and nothing else.
  virtual void labels_changed(const DisplayState& /*display*/) {}
  virtual void value_changed(const DisplayState& /*display*/, const protocol::Command& /*command*/,
                             Report /*report*/) {}
  // For another baseline. Another profile comes as identity_changed().
  virtual void followed_changed(const DisplayState& /*display*/, const Followed& /*before*/) {}
  virtual void availability_changed(const DisplayState& /*display*/) {}
  virtual void status_changed(const DisplayState& /*display*/) {}
  // Its profile may have changed too, and with it the meaning of a command's index.
  virtual void identity_changed(const DisplayState& /*display*/) {}
  // Its values are about to be forgotten, since another display has taken its place.
  virtual void forgetting(const DisplayState& /*display*/) {}
  // DisplayState::unit() or answering_serial() has changed.
  virtual void unit_changed(const DisplayState& /*display*/) {}
  // An earlier run knew the display by this serial number, whatever has been read since.
  virtual void serial_recalled(const DisplayState& /*display*/, const std::string& /*serial*/) {}
  virtual void earlier_values_recalled(const DisplayState& /*display*/) {}
  virtual void link_failure_changed(const DisplayState& /*display*/) {}
  virtual void programme_changed(const DisplayState& /*display*/) {}
  // The setting with that code is among DisplayState::unmet() now, or with another cause, or no longer.
  virtual void unmet_changed(const DisplayState& /*display*/, const std::string& /*code*/) {}
  // DisplayState::awaits_identity() has become false.
  virtual void identity_read(const DisplayState& /*display*/) {}

  // The calls above say what to read again. This one tells the story, each step of it: see Journal.
  virtual void happened(const DisplayState& /*display*/, const Event& /*event*/) {}
};

using Observers = std::vector<Observer*>;

}  // namespace planar::driver
