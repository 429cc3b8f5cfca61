// Reads `${NAME}` and `${NAME:-default}` in a value from the environment.
#pragma once

#include "app/files/node.hpp"

namespace planar::app {

struct UnsetVariable : UsageError {
  using UsageError::UsageError;
};

// A reader that needs only a few keys can leave a value as it is written, where its variable is not set.
enum class IfUnset { refuse, leave };

// The node's text with each variable replaced, once. `$${` is how to write `${` itself.
std::string expand_variables(const Node& node, IfUnset if_unset = IfUnset::refuse);

}  // namespace planar::app
