// Publishes the gateway's own retained topics: its info, and whether it is online.
#pragma once

#include "mqtt/ownership/group_claims.hpp"
#include "mqtt/ownership/sweeper.hpp"
#include "mqtt/publish/snapshot_publisher.hpp"
#include "mqtt/recall/identity_recall.hpp"
#include "mqtt/requests/retained_requests.hpp"

namespace planar::mqtt {

class GatewayPublisher final : public Feature {
 public:
  struct Sources {
    const driver::Fleet& fleet;
    const RetainedRequests& requests;
    const IdentityRecall& roster;
    const Peers& peers;
    const TwinWatch& twins;
    const Sweeper& sweeper;
    const GroupClaims& group_claims;
    const SnapshotPublisher& snapshots;
  };

  // Add this feature after the StatePublisher, whose backlog must be empty before `online` is published.
  GatewayPublisher(Hub& hub, const Topics& topics, std::string version, Sources sources)
      : hub_(hub), topics_(topics), version_(std::move(version)), sources_(sources) {}

  void disconnected() override;
  void stopping() override;
  void received(const Message& message) override;
  std::optional<Message> next_in_backlog() override;
  void publish_everything() override;
  void publish_topic(const std::string& topic, std::string_view id) override;
  void fleet_changed() override;
  void gateway_info_changed() override;
  void problems_changed() override { gateway_info_changed(); }

  void display_added(const driver::DisplayState& display) override { undecided_.insert(&display); }
  void display_removed(const driver::DisplayState& display) override { undecided_.erase(&display); }
  void availability_changed(const driver::DisplayState& display) override { undecided_.erase(&display); }

 private:
  enum class Stage { away, publishing, announced };

  void announce();
  void publish_info();

  Hub& hub_;
  const Topics& topics_;
  std::string version_;
  Sources sources_;

  Stage stage_ = Stage::away;
  std::set<const driver::DisplayState*> undecided_;  // displays not yet known to be online or offline
  std::size_t published_info_ = 0;
  Timer announce_{hub_.timers(), [this] { announce(); }};
  Timer update_{hub_.timers(), [this] { publish_info(); }};
};

}  // namespace planar::mqtt
