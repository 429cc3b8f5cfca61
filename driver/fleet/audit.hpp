// Lists the settings that are not as the configuration wants them. It only looks at what is known.
#pragma once

#include "driver/fleet/fleet.hpp"

namespace planar::driver {

inline constexpr auto audit_columns =
    std::to_array<std::string_view>({"id", "command", "wanted", "actual", "source", "read_at"});

struct Wanted {
  Reading reading;
  Origin origin;
};

// One for each setting of which something is wanted just now, whether or not it is met.
std::vector<Wanted> wanted_of(const Fleet& fleet, const DisplayState& display);

// Each row is the text of a JSON object with those keys. `actual` is null for what has never been read.
std::vector<std::string> audit(const Fleet& fleet, const DisplayState& display);

}  // namespace planar::driver
