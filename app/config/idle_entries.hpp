// Finds what a schedule or a baseline says to no effect. That is allowed, since dates pass and a hold may be
// meant as an exception, but it is as often a slip.
#pragma once

#include "app/config/config.hpp"

namespace planar::app {

std::vector<std::string> describe_idle_entries(const Config& config, WallTime now);

}  // namespace planar::app
