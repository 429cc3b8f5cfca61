// An event as MQTT, the routes and the command line give it. deploy/schemas/event.schema.json describes it.
#pragma once

#include "driver/state/event.hpp"

namespace planar::driver {

// It is written as text, since a year of one display has thousands.
std::string event_json(const Event& event);

}  // namespace planar::driver
