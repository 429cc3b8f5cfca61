// The gateway's figures, in Prometheus's text format. No label names a display, so that a fleet of any
// size costs the same few series.
#pragma once

#include <string>

#include "app/web/documents.hpp"

namespace planar::app {

// A gateway with no broker has no series about one, so that no alert takes it for lost.
std::string metrics_text(driver::Core& core, const std::optional<BrokerState>& broker);

}  // namespace planar::app
