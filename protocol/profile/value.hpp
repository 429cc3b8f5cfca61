// Turns a display's bytes into the value that its menu shows.
#pragma once

#include <optional>

#include "protocol/profile/command.hpp"
#include "protocol/support/bytes.hpp"

namespace planar::protocol {

// Empty where the display reported something outside the table.
using Value = std::optional<std::string>;

inline constexpr std::size_t mac_length = 6;

// `bytes` is the reply's data or, for a composite, one byte for each part.
// Clock drift is not among the kinds: it depends on the time as well.
Value show(const Command& command, ByteView bytes);

// As a state topic has it.
inline std::string text_of(const Value& value) { return value.value_or("None"); }

// Whether every value is a whole number, and so a number in JSON.
bool is_whole_number(const Command& command);

// Whether a choice's labels are numbers, which rules out naming them by their codes.
bool has_number_labels(const Command& command);

// The values in a few words, such as `0 to 100` or `VGA, DVI, HDMI1`.
std::string allowed_values(const Command& command);

}  // namespace planar::protocol
