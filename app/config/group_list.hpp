// Reads the top-level `groups`: those that get state and a Home Assistant device.
#pragma once

#include "app/files/node.hpp"
#include "driver/state/group_state.hpp"

namespace planar::app {

// Each must have a member among `displays`.
std::vector<driver::GroupSettings> read_listed_groups(const Node& node,
                                                      const std::vector<driver::Settings>& displays);

}  // namespace planar::app
