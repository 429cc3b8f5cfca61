// Parses JSON that comes from outside: with a limit on depth, and without losing a repeated key.
#pragma once

#include <string_view>

#include <nlohmann/json.hpp>

#include "protocol/support/expected.hpp"

namespace planar::protocol {

using Json = nlohmann::ordered_json;

Expected<Json> parse_json(std::string_view text, int deepest = 8);

// Never throws: invalid UTF-8 is replaced. An `indent` of -1 gives one line.
std::string to_text(const Json& json, int indent = -1);

// A string's own text, and any other value as JSON.
std::string scalar_text(const Json& json);

}  // namespace planar::protocol
