// Keeps each display's status across a restart, and publishes how many displays have each status.
//
// A display that is silent at start may be asleep or lost, and only the last run knows which. So its status
// is held back while the broker is asked for its retained power and status. Either may show that it is off,
// and is still used if it comes late.
#pragma once

#include <unordered_map>

#include "driver/fleet/fleet.hpp"
#include "driver/state/census.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

class PowerRecall final : public Feature {
 public:
  // With `asks_for_snapshots`, the old snapshot of a display that is off is fetched too, before its status
  // settles.
  PowerRecall(Hub& hub, driver::Fleet& fleet, const Topics& topics, bool asks_for_snapshots)
      : hub_(hub), fleet_(fleet), topics_(topics), asks_for_snapshots_(asks_for_snapshots) {}

  // Empty until Feature::status_settled() has been emitted for the display.
  std::optional<driver::Status> status_of(const driver::DisplayState& display) const {
    return entries_.at(&display).status;
  }

  void ready() override;
  void received(const Message& message) override;
  std::optional<Message> next_in_backlog() override;
  void publish_everything() override { census_changed(true); }
  void publish_topic(const std::string& topic, std::string_view id) override;
  void display_added(const driver::DisplayState& display) override;
  void display_removed(const driver::DisplayState& display) override;
  void status_changed(const driver::DisplayState& display) override;

 private:
  struct Entry {
    std::optional<driver::Status> status{};
    bool is_waiting = false;  // for what the last run knew
    int asks = 0;
  };

  void ask_about(const driver::DisplayState& display);
  void answered(const std::string& id, bool is_final);
  void settle(const driver::DisplayState& display);
  void census_changed(bool must_resend);

  Hub& hub_;
  driver::Fleet& fleet_;
  const Topics& topics_;
  bool asks_for_snapshots_;

  std::unordered_map<const driver::DisplayState*, Entry> entries_;
  driver::Census census_;
  std::string sent_census_;
  bool census_is_due_ = false;
  Timer gather_{hub_.timers(), [this] {
                  census_is_due_ = true;
                  hub_.connection().wake();
                }};
};

}  // namespace planar::mqtt
