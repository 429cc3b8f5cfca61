// Writes a tree as YAML in which every string reads back as that same string.
#pragma once

#include <string>

#include "protocol/support/json_input.hpp"

namespace planar::homeassistant {

std::string yaml_text(const protocol::Json& tree);

}  // namespace planar::homeassistant
