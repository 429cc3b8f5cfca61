// Lists the problem `not_as_wanted` while any display has a setting that the gateway can't keep.
#pragma once

#include "driver/fleet/problems.hpp"
#include "driver/state/observer.hpp"

namespace planar::driver {

class UnmetProblems final : public Observer {
 public:
  explicit UnmetProblems(Problems& problems) : problems_(problems) {}

  void unmet_changed(const DisplayState& display, const std::string& code) override;
  void display_removed(const DisplayState& display) override;

 private:
  Problems& problems_;
};

}  // namespace planar::driver
