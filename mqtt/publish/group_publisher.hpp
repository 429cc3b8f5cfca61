// Publishes the state of each group that is listed under `groups`, while this gateway holds the claim to it.
#pragma once

#include "mqtt/hub/documents.hpp"
#include "mqtt/ownership/group_claims.hpp"
#include "mqtt/recall/power_recall.hpp"

namespace planar::mqtt {

class GroupPublisher final : public Feature, public RecallObserver {
 public:
  struct Group {
    driver::GroupSettings settings;
    driver::GroupState state;
  };

  GroupPublisher(Hub& hub, const PowerRecall& statuses, GroupClaims& claims)
      : Feature(hub), statuses_(statuses), claims_(claims) {}

  // Null unless this gateway publishes the group.
  const Group* find_held(std::string_view id) const;

  void stopping() override;
  void fleet_changed() override;
  void display_removed(const driver::DisplayState& display) override;
  void value_changed(const driver::DisplayState& display, const protocol::Command& /*command*/,
                     driver::Report /*report*/) override {
    update(display);
  }
  void identity_changed(const driver::DisplayState& display) override { update(display); }
  void status_settled(const driver::DisplayState& display) override { update(display); }

 private:
  void update(const driver::DisplayState& display);
  std::vector<Message> draft(const std::string& id) const;

  const PowerRecall& statuses_;
  GroupClaims& claims_;
  std::map<std::string, Group, std::less<>> groups_;
  Documents documents_{hub_.registry(), hub_.timers(), Rank::groups,
                       [this](const std::string& id) { return draft(id); }};
};

}  // namespace planar::mqtt
