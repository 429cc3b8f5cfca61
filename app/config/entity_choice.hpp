// Reads `entities`, which says what Home Assistant is told of.
#pragma once

#include "app/files/node.hpp"
#include "homeassistant/discovery/entity_choice.hpp"
#include "protocol/profile/profile.hpp"

namespace planar::app {

homeassistant::EntityChoice read_entity_choice(const Node& node);

// Refuses a listed command that neither a built-in model has, nor any of `own_profiles`. One list may serve
// many models, so a command that only some have is no fault.
void check_entity_choice(const Node& node, const std::vector<protocol::ProfilePtr>& own_profiles);

}  // namespace planar::app
