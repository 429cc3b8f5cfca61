#pragma once

#include <optional>
#include <string>

namespace planar::mqtt {

// Puts a reason code into words for the user. Empty for a code that tells nothing, or may only mean that the
// broker lacks MQTT 5.
std::optional<std::string> describe_reason(int code);

}  // namespace planar::mqtt
