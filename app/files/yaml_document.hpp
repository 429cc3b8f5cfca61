// Reads YAML into nodes, within limits that hold however its aliases multiply.
#pragma once

#include "app/files/variables.hpp"

namespace planar::app {

// `${NAME}` in a value is read from the environment, and `<<` merges maps. `source` names the file.
Node::Ptr parse_yaml(const std::string& text, const std::string& source, IfUnset if_unset = IfUnset::refuse);

}  // namespace planar::app
