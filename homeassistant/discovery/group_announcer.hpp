// Decides when each group's discovery document is sent: once its members are known, when what they have in
// common changes, on connecting, and when Home Assistant says that it is online.
//
// As for a display, the broker is first asked for the old document, which shows what must be removed.
#pragma once

#include "homeassistant/discovery/origin.hpp"
#include "mqtt/publish/group_publisher.hpp"

namespace planar::homeassistant {

class GroupAnnouncer final : public mqtt::Feature {
 public:
  GroupAnnouncer(mqtt::Hub& hub, const driver::Fleet& fleet, const mqtt::GroupPublisher& groups,
                 Origin origin)
      : hub_(hub), fleet_(fleet), groups_(groups), origin_(std::move(origin)) {}

  void disconnected() override;
  void received(const mqtt::Message& message) override;
  std::optional<mqtt::Message> next_in_backlog() override;
  void publish_everything() override;
  void publish_group(const std::string& id) override;
  void publish_topic(const std::string& topic, std::string_view id) override;
  void fleet_changed() override;
  void identity_changed(const driver::DisplayState& display) override { member_changed(display); }
  void status_settled(const driver::DisplayState& display) override;

 private:
  struct Entry {
    bool must_resend = true;
    bool awaits_members = false;  // some have not answered or been given up on yet
    bool was_asked_for = false;
    bool is_answered = false;
    bool has_retained = false;
    std::string on_broker{};  // the document that the broker was last known to have
  };

  void member_changed(const driver::DisplayState& display);
  void changed(const std::string& id);
  void announce(const mqtt::GroupPublisher::Group& group, Entry& entry);
  void ask_for_old_document(const std::string& id);

  mqtt::Hub& hub_;
  const driver::Fleet& fleet_;
  const mqtt::GroupPublisher& groups_;
  Origin origin_;

  std::map<std::string, Entry, std::less<>> entries_;
  std::set<std::string> changed_;
  std::set<std::string> due_;
  std::deque<mqtt::Message> outgoing_;
  Timer gather_{hub_.timers(), [this] {
                  due_.merge(std::exchange(changed_, {}));
                  hub_.connection().wake();
                }};
};

}  // namespace planar::homeassistant
