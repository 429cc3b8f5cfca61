// Describes one entity in the words of Home Assistant's MQTT discovery.
#pragma once

#include <nlohmann/json.hpp>

#include "homeassistant/discovery/documents.hpp"
#include "homeassistant/discovery/entities.hpp"

namespace planar::homeassistant {

// All but its platform, and what it shares with the device's other entities.
nlohmann::json component_of(const Entity& entity, const Origin& origin, const driver::Settings& settings);

}  // namespace planar::homeassistant
