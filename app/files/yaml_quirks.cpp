#include "app/files/yaml_quirks.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <optional>

#include <fmt/core.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// Room for 20,000 displays with every key, as JSON. A token takes some 100 bytes.
constexpr std::size_t most_tokens = 4'000'000;

// The most tokens that yaml-cpp can make for this character, counting an unquoted value before it.
std::size_t tokens_made_by(char c) {
  if (c == ':') return 3;
  if (std::string_view(",[]{}?#").find(c) != std::string_view::npos) return 2;
  return std::string_view("\"'&*!%").find(c) != std::string_view::npos ? 1 : 0;
}

// If `text` starts with a `\uXXXX` surrogate from the block at `first` (D800 or DC00), its ten bits of data.
std::optional<unsigned> surrogate_bits(std::string_view text, unsigned first) {
  if (text.size() < 6 || !text.starts_with("\\u")) return std::nullopt;
  unsigned unit = 0;
  std::from_chars(text.data() + 2, text.data() + 6, unit, 16);
  return unit >= first && unit < first + 0x400 ? std::optional{unit - first} : std::nullopt;
}

}  // namespace

bool is_too_much_to_scan(std::string_view text) {
  std::size_t tokens = 0;
  std::size_t openings = 0;  // each [ or { takes as much memory as several tokens
  for (const char c : text) {
    tokens += tokens_made_by(c);
    openings += c == '[' || c == '{' ? 1U : 0U;
  }
  return tokens + 2 * openings > most_tokens;
}

std::size_t find_control_character(std::string_view text) {
  const auto is_control = [](unsigned char c) { return c < ' ' && c != '\t' && c != '\n' && c != '\r'; };
  const auto position = static_cast<std::size_t>(std::ranges::find_if(text, is_control) - text.begin());
  return position == text.size() ? std::string_view::npos : position;
}

std::string with_trailing_comment(std::string text) {
  if (!text.ends_with('\n')) text += '\n';
  return text += '#';
}

std::string with_surrogate_pairs_joined(std::string_view text) {
  if (!text::trim(text).starts_with('{')) return std::string(text);
  std::string result;
  while (!text.empty()) {
    const auto high = surrogate_bits(text, 0xD800);
    if (const auto low = high ? surrogate_bits(text.substr(6), 0xDC00) : std::nullopt) {
      result += fmt::format("\\U{:08X}", 0x10000 + (*high << 10U) + *low);
      text.remove_prefix(12);
      continue;
    }
    const auto piece = text.substr(0, text.starts_with('\\') ? 2 : text.find('\\'));
    result += piece;
    text.remove_prefix(piece.size());
  }
  return result;
}

std::string_view without_trailing_blanks(std::string_view plain_scalar) {
  return text::trim_end(plain_scalar, " \t");
}

std::string with_escapes_as_utf8(std::string_view scalar) {
  std::string result;
  int awaited = 0;  // continuation bytes that the current UTF-8 character still needs
  for (const char c : scalar) {
    const auto ones = std::countl_one(static_cast<unsigned char>(c));
    if (ones == 1 && awaited <= 0) result += '\xC2';
    awaited = (ones == 1 ? awaited : ones) - 1;
    result += c;
  }
  return result;
}

}  // namespace planar::app
