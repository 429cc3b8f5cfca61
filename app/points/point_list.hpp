// The data points that a configuration offers to a building system.
#pragma once

#include <functional>

#include "app/config/config.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::app {

inline constexpr auto point_columns =
    std::to_array<std::string_view>({"id", "display", "point", "name", "type", "read", "read_number", "write",
                                     "min", "max", "unit", "values", "form"});

// The profile of a display whose model the configuration leaves open, or null.
using KnownProfile = std::function<protocol::ProfilePtr(const driver::Settings&)>;

// Each point is an object with those keys: see deploy/schemas/points.schema.json. A display of unknown model
// has only the points and values on which all models agree.
void each_point(const Config& config, const KnownProfile& known_profile,
                const std::function<void(protocol::Json)>& take);

}  // namespace planar::app
