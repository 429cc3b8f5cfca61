#include "protocol/support/text.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <locale>
#include <numeric>
#include <utility>

#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <boost/algorithm/string/trim_all.hpp>
#include <boost/locale/utf.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace planar::text {
namespace {

namespace utf = boost::locale::utf;

constexpr std::size_t longest_quote = 60;

// Boost's case conversion would look this up again for each character.
const std::ctype<char>& ascii() {
  static const auto& facet = std::use_facet<std::ctype<char>>(std::locale::classic());
  return facet;
}

bool is_digits(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

bool is_control(char32_t point) {
  return point < 0x20 || (point >= 0x7F && point < 0xA0) || point == 0x2028 || point == 0x2029;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  auto last = row;
  auto before_last = row;
  for (std::size_t done = 0; done < from.size(); ++done) {
    before_last.swap(last);
    last.swap(row);
    row[0] = done + 1;
    for (std::size_t i = 1; i < row.size(); ++i) {
      row[i] = std::min({last[i] + 1, row[i - 1] + 1, last[i - 1] + (from[done] == to[i - 1] ? 0U : 1U)});
      const bool is_swap = done > 0 && i > 1 && from[done] == to[i - 2] && from[done - 1] == to[i - 1];
      if (is_swap) row[i] = std::min(row[i], before_last[i - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  return boost::algorithm::trim_copy(text, std::locale::classic());
}

std::string_view trim_end(std::string_view text, std::string_view characters) {
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

std::string upper(std::string_view text) {
  std::string result(text);
  ascii().toupper(result.data(), result.data() + result.size());
  return result;
}

std::string lower(std::string_view text) {
  std::string result(text);
  ascii().tolower(result.data(), result.data() + result.size());
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  boost::algorithm::split(pieces, text, [separator](char c) { return c == separator; });
  return pieces;
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  return fmt::to_string(fmt::join(items, separator));
}

std::string join_first(std::size_t most, std::vector<std::string> items) {
  if (items.size() <= most) return join(items);
  const auto others = items.size() - most;
  items.resize(most);
  return fmt::format("{} and {} more", join(items), others);
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  // Left to grow by itself, the result would end up with twice the room that a discovery document needs.
  std::string result;
  result.reserve(text.size() + text.size() / 32);
  boost::algorithm::replace_all_copy(std::back_inserter(result), text, from, to);
  return result;
}

std::string collapse(std::string_view text, std::string_view separators, std::string_view joint) {
  return boost::algorithm::trim_fill_copy_if(
      std::string(text), joint, [&](char c) { return separators.find(c) != std::string_view::npos; });
}

std::optional<std::pair<std::string_view, std::string_view>> split_assignment(std::string_view text) {
  const auto equals = text.find('=');
  if (equals == std::string_view::npos) return std::nullopt;
  return std::pair{text.substr(0, equals), text.substr(equals + 1)};
}

std::string_view unquote(std::string_view text) {
  text = trim(text);
  const bool in_quotes = text.size() >= 2 && text.starts_with('"') && text.ends_with('"');
  return in_quotes ? trim(text.substr(1, text.size() - 2)) : text;
}

std::string comparison_key(std::string_view text) {
  auto result = upper(text);
  std::erase_if(result, [](char c) { return c == ' ' || c == '_' || c == '-'; });
  return result;
}

std::optional<char32_t> take_character(std::string_view& text) {
  const char* end = text.data();
  const auto point = utf::utf_traits<char>::decode(end, text.data() + text.size());
  const bool valid = point != utf::illegal && point != utf::incomplete;
  text.remove_prefix(valid ? static_cast<std::size_t>(end - text.data()) : 1);
  return valid ? std::optional<char32_t>{point} : std::nullopt;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto before = text;
    const auto point = take_character(text);
    result += point && !is_control(*point) ? before.substr(0, before.size() - text.size()) : "\uFFFD";
  }
  return result;
}

std::string first_characters(std::string_view text, std::size_t count) {
  auto rest = text;
  for (; count > 0 && !rest.empty(); --count) take_character(rest);
  return printable(text.substr(0, text.size() - rest.size()));
}

std::string quoted(std::string_view text) {
  return '"' + printable(text.substr(0, longest_quote)) + (text.size() > longest_quote ? "...\"" : "\"");
}

std::optional<std::string> canonical_number(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const auto point = text.find('.');
  auto whole = text.substr(0, point);
  auto fraction = point == std::string_view::npos ? std::string_view{} : text.substr(point + 1);
  if ((whole.empty() && fraction.empty()) || !is_digits(whole) || !is_digits(fraction)) return std::nullopt;
  while (whole.starts_with('0')) whole.remove_prefix(1);
  while (fraction.ends_with('0')) fraction.remove_suffix(1);

  std::string result = negative && !(whole.empty() && fraction.empty()) ? "-" : "";
  result += whole.empty() ? "0" : whole;
  if (!fraction.empty()) result.append(".").append(fraction);
  return result;
}

std::optional<int> whole_number(std::string_view text) {
  const auto canonical = canonical_number(text);
  if (!canonical) return std::nullopt;
  int value = 0;
  const char* last = canonical->data() + canonical->size();
  const auto [end, error] = std::from_chars(canonical->data(), last, value);
  return error == std::errc{} && end == last ? std::optional{value} : std::nullopt;
}

// The point is moved in the text, since a double would make 2.0799999999999996 of some numbers.
std::string without_exponent(std::string_view text) {
  constexpr int largest_exponent = 30;
  const auto mark = text.find_first_of("eE");
  if (mark == std::string_view::npos) return std::string(text);
  auto digits = canonical_number(replace_all(text.substr(0, mark), ",", "."));
  const auto exponent = whole_number(text.substr(mark + 1));
  if (!digits || !exponent || *exponent < -largest_exponent || *exponent > largest_exponent)
    return std::string(text);
  const std::string sign = digits->starts_with('-') ? "-" : "";
  digits->erase(0, sign.size());
  const auto point = std::min(digits->find('.'), digits->size());
  const std::string zeros(largest_exponent, '0');
  auto padded = zeros + digits->erase(point, 1) + zeros;
  padded.insert(point + static_cast<std::size_t>(largest_exponent + *exponent), ".");
  return canonical_number(sign + padded).value();
}

std::string nearest(std::string_view text, const std::vector<std::string>& candidates) {
  const auto wanted = comparison_key(text.substr(0, longest_quote));
  const std::string* best = nullptr;
  auto least = std::numeric_limits<std::size_t>::max();
  for (const auto& candidate : candidates) {
    const auto key = comparison_key(candidate);
    // Each letter of the longer that has no match costs an edit, which rules out most candidates cheaply.
    const auto shared =
        std::ranges::count_if(key, [&](char letter) { return wanted.find(letter) != std::string::npos; });
    const auto matches = std::min(static_cast<std::size_t>(shared), wanted.size());
    if (std::max(key.size(), wanted.size()) - matches >= least) continue;
    if (const auto distance = edit_distance(wanted, key); distance < least) {
      least = distance;
      best = &candidate;
    }
  }
  return best ? *best : std::string{};
}

}  // namespace planar::text
