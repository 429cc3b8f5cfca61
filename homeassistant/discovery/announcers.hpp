// Announces the gateway, its displays and its groups to Home Assistant: on connecting, when they change, and
// when Home Assistant says that it has started.
#pragma once

#include "homeassistant/discovery/announcer.hpp"
#include "homeassistant/discovery/group_announcer.hpp"
#include "mqtt/front_end.hpp"

namespace planar::homeassistant {

class Announcers final : mqtt::Feature {
 public:
  Announcers(mqtt::FrontEnd& front_end, Origin origin);

  void choose_entities(EntityChoices entities);

 private:
  void connected() override;
  void fleet_changed() override;
  void received(const mqtt::Message& message) override;
  std::string_view id_in(std::string_view topic) const;

  Origin origin_;
  mqtt::Documents gateway_;
  GroupAnnouncer groups_;
  Announcer displays_;
};

}  // namespace planar::homeassistant
