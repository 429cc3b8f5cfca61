#include "app/files/csv_cells.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// Beyond ASCII, these are the blocks of letters. They leave out currency signs and the full-width `=`.
bool is_letter(char32_t c) {
  return c < 0x80 ? std::isalpha(static_cast<int>(c)) != 0
                  : (c >= 0xC0 && c < 0x2000) || (c >= 0x3040 && c < 0xD7B0);
}

bool looks_like_text(std::string_view text) {
  const auto word = text::upper(text::trim(text));
  const auto months = text::split("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC", ' ');
  const bool may_be_a_date = std::ranges::count(months, word.substr(0, 3)) > 0 &&
                             word.find_first_of("0123456789") != std::string::npos;
  return !may_be_a_date && word != "TRUE" && word != "FALSE" &&
         is_letter(text::take_character(text).value_or(0));
}

}  // namespace

std::string quoted_cell(std::string_view text) {
  return fmt::format("\"{}\"", text::replace_all(text, "\"", "\"\""));
}

std::string csv_cell(std::string_view text) {
  // Gnumeric would take an apostrophe that follows a quoted cell for the separator.
  if (text.find_first_of(",;\"") == std::string_view::npos && !text.starts_with('\''))
    return std::string(text);
  return quoted_cell(text);
}

// The apostrophe is how spreadsheets mark text. Where they part cells by semicolons, each of those starts a
// cell.
std::string text_cell(std::string_view text) {
  const auto printable = text::printable(text);
  std::vector<std::string> parts;
  for (const auto part : text::split(printable, ';')) {
    const auto words = parts.empty() ? part : text::trim(part);
    parts.push_back(fmt::format("{}{}", words.empty() || looks_like_text(words) ? "" : "'", part));
  }
  return csv_cell(text::join(parts, ";"));
}

}  // namespace planar::app
