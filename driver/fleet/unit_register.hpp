// Knows which serial number is under which id. It tells of a unit that was replaced, and lists the problems
// `wrong_display`, `display_moved` and `display_shared`.
#pragma once

#include <set>
#include <unordered_map>

#include "driver/fleet/problems.hpp"
#include "driver/state/display_state.hpp"

namespace planar::driver {

// By id, the serial numbers that belong under it: those that were first seen there, or were there at a
// reload.
using Homes = std::map<std::string, std::vector<std::string>>;

// Why the fleet has changed. A reload includes the start.
enum class Occasion : std::uint8_t { edit, reload };

class UnitRegister final : public Observer {
 public:
  UnitRegister(TimerQueue& timers, Problems& problems) : timers_(timers), problems_(problems) {}

  // A reload accepts that each unit is where it is. An edit from the page does so only for pinned units.
  void fleet_changed(Occasion occasion);
  // These let a move outlast a restart.
  Homes take_changed_homes();
  void recall_homes(const Homes& homes);

  void display_added(const DisplayState& display) override;
  void display_removed(const DisplayState& display) override { entries_.at(display.id()).display = nullptr; }
  void serial_recalled(const DisplayState& display, const std::string& serial) override;
  void unit_changed(const DisplayState& display) override;

 private:
  struct Entry {
    // Where `homes` has come from. What is recalled may come late, and replaces only what ranks below it.
    enum class Knowledge : std::uint8_t { seen, last_serial, stored, accepted };

    const DisplayState* display = nullptr;
    std::string place;
    std::vector<std::string> homes;
    std::string serial;   // the last that was read as its own at this place
    std::string earlier;  // the one that it had before that
    std::string first;    // the first that was read, until the one before it is recalled
    Knowledge knowledge = Knowledge::seen;
    bool has_new_homes = false;

    // The one that was last known to be at its address.
    const std::string& latest() const;
  };
  using Holders = std::unordered_map<std::string_view, std::vector<const Entry*>>;  // by serial number
  using Findings = std::set<std::pair<std::string_view, std::string>>;              // codes and messages

  void review_soon();
  void review();
  void find_moved(const Holders& holders, Findings& findings);
  void find_wrong(const Holders& holders, Findings& findings) const;

  TimerQueue& timers_;
  Problems& problems_;
  std::map<std::string, Entry> entries_;  // by id
  Findings listed_;
  Timer review_{timers_, [this] { review(); }};
};

}  // namespace planar::driver
