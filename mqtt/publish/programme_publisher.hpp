// Publishes the override, the pause and the next change of each display and listed group, where the
// configuration has scenes, and clears those topics where they no longer apply.
#pragma once

#include "mqtt/publish/group_publisher.hpp"
#include "mqtt/recall/last_run.hpp"

namespace planar::mqtt {

class ProgrammePublisher final : public Feature {
 public:
  ProgrammePublisher(Hub& hub, LastRun& last_run, const GroupPublisher& groups);

  // The next run needs to know.
  bool may_be_on_broker() const;

  void fleet_changed() override;
  void display_removed(const driver::DisplayState& display) override { documents_.forget(display.id()); }
  void programme_changed(const driver::DisplayState& display) override;
  void order_answered(const driver::Order& order, std::string_view id, const driver::Result& result) override;

 private:
  bool has_scenes() const { return !hub_.core().agenda().scenes.empty(); }
  void draft_all();
  std::vector<Message> draft(const std::string& id);

  const GroupPublisher& groups_;
  std::set<std::string> listed_groups_;
  std::set<std::string> scheduled_;    // in this run, at any time
  std::set<std::string> not_cleared_;  // of what the last configuration or run had
  bool had_scenes_ = false;
  bool last_run_had_scenes_ = false;
  Documents documents_{hub_.registry(), hub_.timers(), Rank::groups,
                       std::bind_front(&ProgrammePublisher::draft, this)};
};

}  // namespace planar::mqtt
