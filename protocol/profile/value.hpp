// Turns a display's bytes into the value that its menu shows.
#pragma once

#include <optional>

#include "protocol/profile/command.hpp"
#include "protocol/support/bytes.hpp"

namespace planar::protocol {

// Empty where the display reported something that the profile doesn't allow for the command.
using Value = std::optional<std::string>;

inline constexpr std::size_t mac_length = 6;

// `bytes` is the reply's data or, for a composite, one byte for each part. Kind::clock_drift is not handled
// here, since its value also depends on the current time.
Value decode_value(const Command& command, ByteView bytes);

// The value as it is published on a state topic.
inline std::string text_of(const Value& value) { return value.value_or("None"); }

// Whether every value is a whole number, and so a number in JSON.
bool is_whole_number(const Command& command);

// The values in a few words, such as `0 to 100` or `VGA, DVI, HDMI1`.
std::string allowed_values(const Command& command);

}  // namespace planar::protocol
