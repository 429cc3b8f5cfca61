// Makes up for what yaml-cpp gets wrong, or spends too much on.
#pragma once

#include <string>
#include <string_view>

namespace planar::app {

// yaml-cpp scans a whole [...] or {...} into memory before it reports any of it.
bool is_too_much_to_scan(std::string_view text);

// YAML forbids them, but yaml-cpp takes some for the end of the file or for escapes. npos if there is none.
std::size_t find_control_character(std::string_view text);

// yaml-cpp misses a quote that is never closed if the file ends in a line end, and takes all the rest for
// one value. A last line with something on it makes it notice.
std::string with_a_last_line(std::string text);

// JSON writes an emoji as two `\u` escapes, which yaml-cpp refuses. Text that isn't JSON is left alone.
std::string with_surrogate_pairs_joined(std::string_view text);

// yaml-cpp trims spaces from the end of a value without quotes, but may leave tabs.
std::string_view without_trailing_blanks(std::string_view plain_scalar);

// yaml-cpp gives the escapes `\_` and `\N` as single bytes of Latin-1.
std::string with_escapes_as_utf8(std::string_view scalar);

}  // namespace planar::app
