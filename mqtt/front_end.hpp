// Puts a fleet of displays on a broker: it makes the features in mqtt/, and joins them through one Hub.
#pragma once

#include "mqtt/health/read_back.hpp"
#include "mqtt/health/refusals.hpp"
#include "mqtt/publish/gateway_publisher.hpp"
#include "mqtt/publish/group_publisher.hpp"
#include "mqtt/requests/request_filter.hpp"

namespace planar::mqtt {

struct FrontEndSettings {
  BrokerSettings broker{};
  Topics topics{};
  std::string reserved_root{};  // the prefix of Home Assistant's topics
  std::string version{};
  std::string process{};  // for people, such as "process 12 on pi"
  bool snapshots = false;
};

class FrontEnd {
 public:
  // Construct the bridge, and add() any further features, before the fleet has any display.
  FrontEnd(Transport& transport, driver::Core& core, const FrontEndSettings& settings);

  void add(Feature& feature);
  Hub& hub() { return hub_; }

  StatePublisher& publisher() { return publisher_; }
  const GroupPublisher& group_publisher() const { return group_publisher_; }

  void reconfigure(BrokerSettings broker) {
    hub_.connection().reconfigure(with_client_id(std::move(broker)));
  }
  // For as long as it is not known which displays have left, nothing is cleared.
  void pause_clearing(bool paused) {
    sweeper_.set_paused(paused);
    group_claims_.set_paused(paused);
  }
  // Publishes `offline`, and calls `done` once the broker has that, or can't take it.
  void stop(std::function<void()> done) { hub_.stop(std::move(done)); }

 private:
  BrokerSettings with_client_id(BrokerSettings broker) const;
  HubSettings hub_settings(const FrontEndSettings& settings) const;

  Topics topics_;
  std::string token_;

  Hub hub_;
  StatePublisher publisher_;
  Peers peers_;

  RequestRouter router_;
  RequestFilter filter_;
  TwinWatch twins_;
  IdentityRecall roster_;
  Sweeper sweeper_;
  PowerRecall statuses_;
  GroupClaims group_claims_;
  GroupPublisher group_publisher_;
  SnapshotPublisher snapshots_;
  GatewayPublisher gateway_publisher_;
  ReadBack read_back_;
  Refusals refusals_;
};

}  // namespace planar::mqtt
