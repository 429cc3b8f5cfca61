// Publishes the gateway's own retained topics: its info, and whether it is online.
#pragma once

#include "mqtt/ownership/display_claims.hpp"
#include "mqtt/ownership/group_claims.hpp"
#include "mqtt/ownership/sweeper.hpp"
#include "mqtt/publish/programme_publisher.hpp"
#include "mqtt/publish/snapshot_publisher.hpp"
#include "mqtt/recall/identity_recall.hpp"
#include "mqtt/requests/retained_requests.hpp"

namespace planar::mqtt {

class GatewayPublisher final : public Feature {
 public:
  struct Sources {
    LastRun& last_run;
    const IdentityRecall& identities;
    const Peers& peers;
    const TwinWatch& twins;
    DisplayClaims& display_claims;
    const GroupClaims& group_claims;
    const Sweeper& sweeper;
    const RetainedRequests& requests;
    const SnapshotPublisher& snapshots;
    const ProgrammePublisher& programmes;
  };

  GatewayPublisher(Hub& hub, std::string version, Sources sources);

  void disconnected() override;
  void stopping() override;
  void received(const Message& message) override;
  void fleet_changed() override { documents_.changed(""); }
  void problems_changed() override { hub_.calls.gateway_info_changed(); }
  void display_added(const driver::DisplayState& display) override { undecided_.insert(&display); }
  void display_removed(const driver::DisplayState& display) override { undecided_.erase(&display); }
  void availability_changed(const driver::DisplayState& display) override { undecided_.erase(&display); }

 private:
  enum class Stage { away, awaiting_states, announced };

  void announce();
  std::vector<Message> draft();

  std::string version_;
  Sources sources_;
  Stage stage_ = Stage::away;
  std::set<const driver::DisplayState*> undecided_;  // displays not yet known to be online or offline
  Documents documents_{hub_.registry(), hub_.timers(), Rank::gateway,
                       [this](const std::string&) { return draft(); }};
  Timer deadline_{hub_.timers(), [this] { announce(); }};
};

}  // namespace planar::mqtt
