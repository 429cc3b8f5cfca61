// Writes the displays that a scan found as an inventory.
#pragma once

#include "app/probe/scan.hpp"

namespace planar::app {

std::string inventory_of(const std::vector<ScannedDisplay>& displays);

}  // namespace planar::app
