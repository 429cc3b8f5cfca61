// Publishes the state of each group that is listed under `groups`, while this gateway holds the claim to it.
#pragma once

#include <deque>

#include "driver/state/group_state.hpp"
#include "mqtt/ownership/group_claims.hpp"
#include "mqtt/recall/power_recall.hpp"

namespace planar::mqtt {

class GroupPublisher final : public Feature {
 public:
  struct Group {
    driver::GroupSettings settings;
    driver::GroupState state;
    std::map<std::string, std::string> sent{};  // the last payload of each topic
  };
  using Groups = std::map<std::string, Group, std::less<>>;

  GroupPublisher(Hub& hub, const driver::Fleet& fleet, const Topics& topics, const PowerRecall& statuses,
                 GroupClaims& claims)
      : hub_(hub), fleet_(fleet), topics_(topics), statuses_(statuses), claims_(claims) {}

  void fleet_changed() override;
  const Groups& groups() const { return groups_; }
  // Null unless this gateway publishes the group.
  const Group* find_held(std::string_view id) const;

  void stopping() override;
  std::optional<Message> next_in_backlog() override;
  void publish_everything() override;
  void publish_group(const std::string& id) override;
  void publish_topic(const std::string& topic, std::string_view id) override;

  void display_removed(const driver::DisplayState& display) override;
  void value_changed(const driver::DisplayState& display, const protocol::Command& /*command*/,
                     driver::Report /*report*/) override {
    update(display);
  }
  void identity_changed(const driver::DisplayState& display) override { update(display); }
  void status_settled(const driver::DisplayState& display) override { update(display); }

 private:
  void update(const driver::DisplayState& display);
  void changed(const std::string& id);
  std::optional<Message> next_of(Group& group) const;

  Hub& hub_;
  const driver::Fleet& fleet_;
  const Topics& topics_;
  const PowerRecall& statuses_;
  GroupClaims& claims_;

  Groups groups_;
  std::set<std::string> changed_;
  std::set<std::string> due_;
  Timer gather_{hub_.timers(), [this] {
                  due_.merge(std::exchange(changed_, {}));
                  hub_.connection().wake();
                }};
};

}  // namespace planar::mqtt
