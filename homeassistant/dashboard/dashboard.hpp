// The YAML that `planar2mqtt homeassistant` prints: a media player for each group and display, and a
// dashboard.
#pragma once

#include "driver/state/group_state.hpp"
#include "homeassistant/discovery/documents.hpp"

namespace planar::homeassistant {

enum class YamlPart { both, media_players, dashboard };

// A display whose settings have no profile may be of either family.
std::string dashboard_yaml(const Origin& origin, const std::vector<driver::Settings>& displays, YamlPart part,
                           const std::vector<driver::GroupSettings>& groups = {});

}  // namespace planar::homeassistant
