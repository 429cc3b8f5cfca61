// Turns JSON into nodes and back, so that the configuration's readers can check what the page sends.
#pragma once

#include "app/files/node.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {

// Each node's source is its path, such as `PATH/times/0/at`. A `${NAME}` stays as it is.
Node node_of_json(const protocol::Json& json, const std::string& path);

// Every scalar becomes a string.
protocol::Json json_of_node(const Node& node);

}  // namespace planar::app
