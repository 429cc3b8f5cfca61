// The display keys whose values must fit the display's profile, or some profile where its model is not given.
#pragma once

#include "app/config/node.hpp"
#include "driver/state/settings.hpp"

namespace planar::app {

// Names `inherited` from the defaults may be for inputs that only other models have.
void read_input_names(const Node& node, bool inherited, driver::Settings& settings);

void read_hold(const Node& node, driver::Settings& settings);

}  // namespace planar::app
