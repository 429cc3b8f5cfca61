// Gathers what a scan must know of a gateway's displays: where they are, which units, and which are in use.
#pragma once

#include "app/cli/shared/sources.hpp"
#include "app/probe/scan_comparison.hpp"

namespace planar::app {

struct ConfiguredFleet {
  std::vector<ConfiguredDisplay> displays{};
  std::vector<SeenDisplay> strangers{};  // that the gateway has met in place of pinned units
  Places in_use{};                       // many a display takes one connection at a time
};

ConfiguredFleet configured_fleet(const ConfigSource& source);

}  // namespace planar::app
