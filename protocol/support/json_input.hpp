// Parses JSON that comes from outside. Depth and size are limited, and a repeated key is an error, so that no
// value is silently lost.
#pragma once

#include <string_view>

#include <nlohmann/json.hpp>

#include "protocol/support/expected.hpp"

namespace planar::protocol {

using Json = nlohmann::ordered_json;

// These keep parsing fast. An ordered_json object finds a key by linear search, and the parser searches
// arrays as they grow, so big ones take quadratic time.
struct JsonLimits {
  int deepest = 8;
  std::size_t most_keys = 1000;
  int most_values = 50'000;
};

Expected<Json> parse_json(std::string_view text, JsonLimits limits = {});

// Never throws: invalid UTF-8 is replaced. An `indent` of -1 gives one line.
std::string to_text(const Json& json, int indent = -1);

// Adds the text as a JSON string, for where building a Json value would take too long.
void append_string(std::string& json, std::string_view text);

inline Json text_or_null(const std::string& text) { return text.empty() ? Json{} : Json(text); }

// A string's own text, and any other value as JSON.
std::string scalar_text(const Json& json);

}  // namespace planar::protocol
