// Gathers what a scan must know of a gateway's displays: where they are, which units, and which are in use.
#pragma once

#include "app/cli/shared/sources.hpp"
#include "app/probe/scan_comparison.hpp"

namespace planar::app {

ConfiguredFleet configured_fleet(const ConfigSource& source);

}  // namespace planar::app
