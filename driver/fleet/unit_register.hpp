// Knows which serial number is under which id. It tells of a unit that was replaced, and lists the problems
// `wrong_display`, `display_moved` and `display_shared`.
#pragma once

#include <set>
#include <unordered_map>

#include "driver/fleet/problems.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

class UnitRegister final : public Observer {
 public:
  UnitRegister(TimerQueue& timers, Problems& problems) : timers_(timers), problems_(problems) {}

  // Call it after a start or a reload, which accepts that each unit is where it is.
  void fleet_changed();

  void display_added(const DisplayState& display) override { entries_[display.id()].display = &display; }
  void display_removed(const DisplayState& display) override;
  void serial_recalled(const DisplayState& display, const std::string& serial) override;
  void unit_changed(const DisplayState& display) override;

 private:
  struct Entry {
    const DisplayState* display = nullptr;
    std::string home;    // its serial number at the start, or at the last reload
    std::string serial;  // the last that was read as its own
    bool may_recall = true;

    // The one that was last known to be at its address.
    const std::string& latest() const;
  };
  using Holders = std::unordered_map<std::string_view, std::vector<const Entry*>>;  // by serial number
  using Findings = std::set<std::pair<std::string_view, std::string>>;              // codes and messages

  void review_soon();
  void review();
  void find_moved(const Holders& holders, Findings& findings) const;
  void find_wrong(const Holders& holders, Findings& findings) const;

  TimerQueue& timers_;
  Problems& problems_;
  std::map<std::string, Entry> entries_;  // by id
  Findings listed_;
  Timer review_{timers_, [this] { review(); }};
};

}  // namespace planar::driver
