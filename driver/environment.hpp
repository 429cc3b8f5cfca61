// What all displays share: who listens to them, the calendar, and the totals.
#pragma once

#include <functional>
#include <vector>

#include "driver/polling/full_read_permit.hpp"
#include "driver/request/statistics.hpp"

namespace planar::driver {

class DisplayState;

// Why a value was read or written.
enum class Cause { poll, request };

// Called in the middle of a display's work, so a listener takes note and acts later.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void display_added(const DisplayState& /*display*/) {}
  virtual void display_removed(const DisplayState& /*display*/) {}
  // Also after each request for a value that stayed the same.
  virtual void value_changed(const DisplayState& /*display*/, const protocol::Command& /*command*/,
                             Cause /*cause*/) {}
  virtual void availability_changed(const DisplayState& /*display*/) {}
  // Its profile may have changed too, and with it the meaning of a command's index.
  virtual void identity_changed(const DisplayState& /*display*/) {}
};

struct Environment {
  std::vector<Observer*> observers{};
  std::function<WallTime()> wall_time = std::chrono::system_clock::now;
  Statistics statistics{};
  BulkPermits bulk_permits{};
};

}  // namespace planar::driver
