// The gateway's figures, in Prometheus's text format. No label names a display, so that a fleet of any
// size costs the same few series.
#pragma once

#include <string>

#include "driver/fleet/fleet.hpp"

namespace planar::app {

struct BrokerFigures {
  bool connected = false;
  std::size_t connections = 0;
  std::size_t problems = 0;
};

std::string metrics_text(const driver::Fleet& fleet, const driver::Statistics& statistics,
                         BrokerFigures broker);

}  // namespace planar::app
