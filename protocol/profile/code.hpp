// A code is the three characters that name a command, on the wire and in topics.
#pragma once

#include <cstddef>
#include <string_view>

namespace planar::protocol {

inline constexpr std::size_t code_length = 3;

// The one code that every profile must have. It is used before a display's profile is known, and it is
// all that a display in standby answers.
inline constexpr std::string_view power_code = "POW";

constexpr bool is_code_character(int c) { return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'); }

}  // namespace planar::protocol
