// Puts the core's displays on a broker: it makes the features in mqtt/, which join one Hub.
#pragma once

#include "mqtt/health/rate_watch.hpp"
#include "mqtt/health/read_back.hpp"
#include "mqtt/publish/census_publisher.hpp"
#include "mqtt/publish/event_publisher.hpp"
#include "mqtt/publish/gateway_publisher.hpp"
#include "mqtt/publish/group_publisher.hpp"
#include "mqtt/publish/state_publisher.hpp"
#include "mqtt/requests/request_filter.hpp"

namespace planar::mqtt {

struct FrontEndSettings {
  BrokerSettings broker{};
  Topics topics{};
  std::string reserved_root{};  // the prefix of Home Assistant's topics
  std::string version{};
  std::string process{};  // for people, such as "process 12 on pi"
  bool snapshots = false;
  bool numeric = false;
};

class FrontEnd {
 public:
  // Make it, and any further features, before the core has any display.
  FrontEnd(Transport& transport, driver::Core& core, const FrontEndSettings& settings);

  Hub& hub() { return hub_; }
  StatePublisher& states() { return states_; }
  const GroupPublisher& groups() const { return groups_; }
  void add(RecallObserver& observer) { recall_observers_.push_back(&observer); }

  void reconfigure(BrokerSettings broker);
  // For as long as it is not known which displays have left, nothing is cleared.
  void pause_clearing(bool paused) { hub_.registry().pause_clearing(paused); }
  // Publishes `offline`, and calls `done` once the broker has that, or can't take it.
  void stop(std::function<void()> done) { hub_.stop(std::move(done)); }

 private:
  std::string token_;
  Hub hub_;
  RecallObservers recall_observers_;
  LastRun last_run_{hub_};
  Peers peers_{hub_, last_run_};
  TwinWatch twins_;
  IdentityRecall identities_{hub_, last_run_, recall_observers_,
                             [this](std::string_view id) { return peers_.lists(id); }};
  PowerRecall statuses_;
  DisplayClaims display_claims_{hub_, peers_};
  GroupClaims group_claims_{hub_, last_run_, peers_, twins_};
  Sweeper sweeper_{hub_, last_run_, peers_, twins_};
  Trimmer trimmer_{hub_, peers_, twins_};
  LoopGuard loop_guard_{hub_};
  RequestRouter router_{hub_, peers_, display_claims_, loop_guard_};
  RequestFilter filter_{hub_, router_, last_run_, peers_};
  StatePublisher states_{hub_, loop_guard_, trimmer_};
  EventPublisher events_{hub_, display_claims_};
  CensusPublisher census_{hub_, statuses_};
  GroupPublisher groups_{hub_, statuses_, group_claims_};
  ProgrammePublisher programmes_{hub_, last_run_, groups_};
  SnapshotPublisher snapshots_;
  GatewayPublisher gateway_;
  RateWatch rate_watch_{hub_};
  Refusals refusals_{hub_};
  ReadBack read_back_{hub_, refusals_,
                      [this](std::string_view id) { return twins_.may_have_twin() || peers_.may_claim(id); }};
};

}  // namespace planar::mqtt
