// Reads `${NAME}` and `${NAME:-default}` in a value from the environment.
#pragma once

#include "app/files/node.hpp"

namespace planar::app {

struct UnsetVariable : UsageError {
  using UsageError::UsageError;
};

// The node's text with each variable replaced, once. `$${` is how to write `${` itself.
std::string expand_variables(const Node& node);

}  // namespace planar::app
