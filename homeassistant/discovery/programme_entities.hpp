// The entities of scenes, the override and schedules, which displays and listed groups have alike.
#pragma once

#include "homeassistant/discovery/entities.hpp"
#include "homeassistant/discovery/origin.hpp"

namespace planar::homeassistant {

// Adds them after `entities`, which keep their ids. `profile` may have commands that take their place.
void add_programme_entities(std::vector<Entity>& entities, const Origin& origin,
                            const protocol::Profile& profile, bool is_scheduled);
// For one of those.
void describe_programme_entity(nlohmann::json& component, const Entity& entity, const Origin& origin,
                               std::string_view id);

}  // namespace planar::homeassistant
