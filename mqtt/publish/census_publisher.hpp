// Publishes how many of the gateway's displays have each status.
#pragma once

#include "mqtt/api/payloads.hpp"
#include "mqtt/hub/documents.hpp"
#include "mqtt/recall/power_recall.hpp"

namespace planar::mqtt {

class CensusPublisher final : public Feature, public RecallObserver {
 public:
  CensusPublisher(Hub& hub, const PowerRecall& statuses) : Feature(hub), statuses_(statuses) {}

  void fleet_changed() override { documents_.changed("", time_to_gather_statuses); }
  void status_settled(const driver::DisplayState& /*display*/) override { fleet_changed(); }

 private:
  static constexpr Duration time_to_gather_statuses = 250ms;

  std::vector<Message> draft() const {
    driver::Census census;
    for (const auto* display : fleet_.displays()) census.add(statuses_.status_of(*display));
    // Counts that left out the displays still being sought would dip at each start, and set off alerts.
    if (!census.is_complete()) return {};
    return {retained_message(topics_.gateway_displays(), census_payload(census))};
  }

  const PowerRecall& statuses_;
  Documents documents_{hub_.registry(), hub_.timers(), Rank::counts,
                       [this](const std::string&) { return draft(); }};
};

}  // namespace planar::mqtt
