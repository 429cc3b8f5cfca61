// The remote control on the dashboard: the keys that find a way through the display's menu.
#pragma once

#include <array>
#include <string_view>

namespace planar::homeassistant {

struct RemoteKey {
  std::string_view label;
  std::string_view icon;
};

// In reading order.
inline constexpr std::array<RemoteKey, 7> remote_keys{{
    {"MENU", "mdi:menu"},
    {"UP", "mdi:chevron-up"},
    {"EXIT", "mdi:arrow-u-left-top"},
    {"LEFT", "mdi:chevron-left"},
    {"ENTER", "mdi:circle-outline"},
    {"RIGHT", "mdi:chevron-right"},
    {"DOWN", "mdi:chevron-down"},
}};

}  // namespace planar::homeassistant
