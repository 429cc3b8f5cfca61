// What Home Assistant's documents need to know of a configuration.
#pragma once

#include "app/config/config.hpp"
#include "homeassistant/discovery/documents.hpp"

namespace planar::app {

inline homeassistant::Origin origin_of(const Config& config) {
  return {config.topics,
          config.home_assistant_prefix,
          PLANAR2MQTT_VERSION,
          config.broker.qos,
          config.web ? config.web->url : "",
          config.entities,
          config.agenda->scene_ids()};
}

}  // namespace planar::app
