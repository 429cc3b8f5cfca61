// Keeps each display's status across a restart.
//
// A display that is silent at start may be asleep or lost, and only the last run knows which. So its status
// is held back while the broker is asked for its retained power and status. Either may show that it is off,
// and is still used if it comes late.
#pragma once

#include <unordered_map>

#include "mqtt/hub/hub.hpp"
#include "mqtt/recall/recall_observer.hpp"

namespace planar::mqtt {

class PowerRecall final : public Feature {
 public:
  // With `asks_for_snapshots`, the old snapshot of a display that is off is fetched too, before its status
  // settles.
  PowerRecall(Hub& hub, const RecallObservers& observers, bool asks_for_snapshots)
      : Feature(hub), observers_(observers), asks_for_snapshots_(asks_for_snapshots) {}

  // Empty until RecallObserver::status_settled() has been called for the display.
  std::optional<driver::Status> status_of(const driver::DisplayState& display) const {
    const auto found = entries_.find(&display);
    return found == entries_.end() ? std::nullopt : found->second.status;
  }

  void received(const Message& message) override;
  void display_removed(const driver::DisplayState& display) override { entries_.erase(&display); }
  void status_changed(const driver::DisplayState& display) override;

 private:
  struct Entry {
    std::optional<driver::Status> status{};
    Fetcher::Handle fetch{};
  };

  void settle(const driver::DisplayState& display);

  const RecallObservers& observers_;
  bool asks_for_snapshots_;
  std::unordered_map<const driver::DisplayState*, Entry> entries_;
};

}  // namespace planar::mqtt
