// Drafts each group's discovery document, once its members are known and when what they have in common
// changes.
//
// As for a display, the broker is first asked for the old document, which shows what must be removed.
#pragma once

#include "homeassistant/discovery/origin.hpp"
#include "mqtt/publish/group_publisher.hpp"

namespace planar::homeassistant {

class GroupAnnouncer final : public mqtt::Feature, public mqtt::RecallObserver {
 public:
  GroupAnnouncer(mqtt::Hub& hub, const mqtt::GroupPublisher& groups, const Origin& origin)
      : Feature(hub), groups_(groups), origin_(origin) {}

  mqtt::Documents& documents() { return documents_; }

  void received(const mqtt::Message& message) override;
  void fleet_changed() override;
  void identity_changed(const driver::DisplayState& display) override;
  void status_settled(const driver::DisplayState& display) override;

 private:
  enum class Stage { unasked, asked, answered, replayed };
  struct Entry {
    Stage stage = Stage::unasked;
    bool awaits_members = false;  // some have not answered or been given up on yet
    std::string on_broker{};      // the document that the broker was last known to have
    mqtt::Fetcher::Handle fetch{};
  };

  std::vector<mqtt::Message> draft(const std::string& id);

  const mqtt::GroupPublisher& groups_;
  const Origin& origin_;
  std::map<std::string, Entry, std::less<>> entries_;
  mqtt::Documents documents_{hub_.registry(), hub_.timers(), mqtt::Rank::group_discovery,
                             [this](const std::string& id) { return draft(id); }};
};

}  // namespace planar::homeassistant
