// Announces the gateway, its displays and its groups to Home Assistant.
#pragma once

#include "homeassistant/discovery/announcer.hpp"
#include "homeassistant/discovery/gateway_announcer.hpp"
#include "homeassistant/discovery/group_announcer.hpp"
#include "mqtt/bridge.hpp"

namespace planar::homeassistant {

class Announcers {
 public:
  Announcers(mqtt::Bridge& bridge, const driver::Fleet& fleet, const Origin& origin)
      : gateway_(bridge.hub(), origin),
        groups_(bridge.hub(), fleet, bridge.group_publisher(), origin),
        displays_(bridge.hub(), bridge.publisher(), origin) {
    // The gateway goes first, since the others name it as the device that they are reached through.
    bridge.add(gateway_);
    bridge.add(groups_);
    bridge.add(displays_);
  }

 private:
  GatewayAnnouncer gateway_;
  GroupAnnouncer groups_;
  Announcer displays_;
};

}  // namespace planar::homeassistant
