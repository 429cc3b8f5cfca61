// Clears what a display no longer retains: the states that its `states` leaves out now, and its numbers once
// `mqtt.numeric` is off. Its info goes on listing them until they are gone, so a restart loses no work.
#pragma once

#include "mqtt/ownership/peers.hpp"
#include "mqtt/ownership/twin_watch.hpp"

namespace planar::mqtt {

class Trimmer final : public Feature, public RecallObserver {
 public:
  Trimmer(Hub& hub, const Peers& peers, const TwinWatch& twins)
      : Feature(hub), peers_(peers), twins_(twins) {}

  // What it retains now, and what has yet to be cleared.
  Retained may_be_on_broker(const driver::DisplayState& display) const;

  void fleet_changed() override;
  void display_removed(const driver::DisplayState& display) override;
  void identity_changed(const driver::DisplayState& display) override;
  void followed_changed(const driver::DisplayState& display, const driver::Followed& before) override;
  void retained_before(const driver::DisplayState& display, const Retained& before) override;

 private:
  enum class Stage { due, clearing, awaiting_family };
  struct Entry {
    Retained before;
    Stage stage = Stage::due;
  };

  Retained retained_with(const driver::DisplayState& display, const driver::Followed& followed) const;
  void note(const std::string& id, const Retained& before);
  void clear_those_due();
  void clear(const driver::DisplayState& display, const Retained& before);
  void finish(const std::string& id, bool is_whole);
  std::vector<std::string> surplus(const driver::DisplayState& display, const Retained& before) const;

  const Peers& peers_;
  const TwinWatch& twins_;
  std::map<std::string, Entry, std::less<>> entries_;
  Timer grace_{hub_.timers(), [this] { clear_those_due(); }};
};

}  // namespace planar::mqtt
