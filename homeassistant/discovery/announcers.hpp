// Announces the gateway, its displays and its groups to Home Assistant.
#pragma once

#include "homeassistant/discovery/announcer.hpp"
#include "homeassistant/discovery/gateway_announcer.hpp"
#include "homeassistant/discovery/group_announcer.hpp"
#include "mqtt/front_end.hpp"

namespace planar::homeassistant {

class Announcers {
 public:
  Announcers(mqtt::FrontEnd& front_end, const driver::Fleet& fleet, const Origin& origin)
      : gateway_(front_end.hub(), origin),
        groups_(front_end.hub(), fleet, front_end.group_publisher(), origin),
        displays_(front_end.hub(), front_end.publisher(), origin) {
    // The gateway goes first, since the others name it as the device that they are reached through.
    front_end.add(gateway_);
    front_end.add(groups_);
    front_end.add(displays_);
  }

 private:
  GatewayAnnouncer gateway_;
  GroupAnnouncer groups_;
  Announcer displays_;
};

}  // namespace planar::homeassistant
