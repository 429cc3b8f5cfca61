// Reads `input_names` and `hold`. Their values must fit the display's profile or, if its model is not given,
// at least one built-in profile.
#pragma once

#include "app/files/node.hpp"
#include "driver/state/settings.hpp"

namespace planar::app {

// `inherited` says that the names come from `defaults`. A name for an input that only other models have is
// then skipped, not refused.
void read_input_names(const Node& node, bool inherited, driver::Settings& settings);

void read_hold(const Node& node, driver::Settings& settings);

}  // namespace planar::app
