// Text as a URL has it, with `%2F` for a `/`.
#pragma once

#include <string>
#include <string_view>

namespace planar::text {

// Only letters, digits and those in `kept` stay as they are.
std::string percent_encoded(std::string_view text, std::string_view kept = {});
// A `+` stays as it is, and so does a `%` that begins no escape.
std::string percent_decoded(std::string_view text);

}  // namespace planar::text
