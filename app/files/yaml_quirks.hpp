// Works around yaml-cpp's bugs, and guards against input on which it would use too much memory.
#pragma once

#include <string>
#include <string_view>

namespace planar::app {

// Whether parsing could take too much memory: yaml-cpp scans a whole [...] or {...} into memory before it
// reports any of it.
bool is_too_much_to_scan(std::string_view text);

// The position of the first control character, or npos. YAML forbids them, but yaml-cpp takes some for the
// end of the file or for escapes.
std::size_t find_control_character(std::string_view text);

// Appends a last line of just `#`. If a file ends in a line end, yaml-cpp misses a quote that is never
// closed, and takes all the rest for one value.
std::string with_trailing_comment(std::string text);

// JSON writes an emoji as a pair of `\u` escapes, which yaml-cpp refuses, so this joins them into one `\U`
// escape. Text that isn't JSON is left alone.
std::string with_surrogate_pairs_joined(std::string_view text);

// yaml-cpp trims spaces from the end of a value without quotes, but may leave tabs.
std::string_view without_trailing_blanks(std::string_view plain_scalar);

// yaml-cpp decodes the escapes `\_` and `\N` to single bytes of Latin-1. This turns those into UTF-8.
std::string with_escapes_as_utf8(std::string_view scalar);

}  // namespace planar::app
