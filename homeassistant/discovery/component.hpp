// Builds the JSON that describes one entity in Home Assistant's MQTT discovery, which calls it a component.
#pragma once

#include <nlohmann/json.hpp>

#include "homeassistant/discovery/documents.hpp"
#include "homeassistant/discovery/entities.hpp"

namespace planar::homeassistant {

// The keys that name and present an entity of the device with the identifier `device`.
nlohmann::json naming_of(const Entity& entity, const Origin& origin, std::string_view device);

// Leaves out the entity's platform, and the fields that all of the device's entities share.
nlohmann::json component_of(const Entity& entity, const Origin& origin, const driver::Settings& settings);

}  // namespace planar::homeassistant
