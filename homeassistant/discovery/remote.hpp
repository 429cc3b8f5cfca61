// The keys of the remote control on the dashboard: those that are needed to navigate the display's menu.
#pragma once

#include <array>
#include <string_view>

namespace planar::homeassistant {

struct RemoteKey {
  std::string_view label;
  std::string_view icon;
};

// In the order of their layout: three to a row, from the top left.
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
