// Durations as users write them: `1500ms`, `2s`, `5m`, `1h`, `30d`.
#pragma once

#include "protocol/support/expected.hpp"
#include "protocol/support/time.hpp"

namespace planar {

inline constexpr Duration longest_duration = std::chrono::days{36'500};

Expected<Duration> parse_duration(std::string_view text);

// Writes the duration in the largest unit that gives a whole number.
std::string duration_text(Duration duration);

}  // namespace planar
