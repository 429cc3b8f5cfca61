#include "homeassistant/discovery/names.hpp"

#include <algorithm>
#include <functional>

#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::homeassistant {
namespace {

bool is_letter_or_digit(char c) {
  return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
}

bool continues_a_character(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

}  // namespace

std::string identifier(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (!continues_a_character(c)) result += is_letter_or_digit(c) || c == '-' ? c : '_';
  }
  return result;
}

std::string slug(std::string_view text) {
  auto words = text::lower(text);
  std::ranges::replace_if(words, std::not_fn(is_letter_or_digit), '_');
  return text::collapse(words, "_", "_");
}

std::string device_identifier(const mqtt::Topics& topics, std::string_view id) {
  return identifier(topics.base) + '_' + identifier(id);
}

std::string gateway_identifier(const mqtt::Topics& topics) {
  return identifier(topics.base) + "-gateway-" + identifier(topics.gateway);
}

// A JSON string is also a valid string literal in Jinja, the language of Home Assistant's templates.
std::string template_literal(std::string_view text) { return protocol::to_text(text); }

}  // namespace planar::homeassistant
