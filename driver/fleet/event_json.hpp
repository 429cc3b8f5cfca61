// An event as MQTT, the routes and the command line give it. deploy/schemas/event.schema.json describes it.
#pragma once

#include "driver/state/event.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::driver {

protocol::Json event_json(const Event& event);

}  // namespace planar::driver
