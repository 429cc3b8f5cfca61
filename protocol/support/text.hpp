// Small operations on the text that users and displays give us.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace planar::text {

// These pass the work to libraries. They keep Boost's slow headers out of every other file, and leave
// all but ASCII alone, whatever the locale.
std::string_view trim(std::string_view text);
std::string_view trim_end(std::string_view text, std::string_view characters);
std::string upper(std::string_view text);
std::string lower(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& items, std::string_view separator = ", ");
// Such as `a, b and 5 more`.
std::string join_first(std::size_t most, std::vector<std::string> items);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
// Drops the `separators` at both ends, and puts one `joint` for each run of them in between.
std::string collapse(std::string_view text, std::string_view separators, std::string_view joint);

// The text before and after the first `=`, if there is one.
std::optional<std::pair<std::string_view, std::string_view>> split_assignment(std::string_view text);

// Strips the white space and one pair of double quotes around the text, as a JSON string has.
std::string_view unquote(std::string_view text);

// Upper case, without spaces, `_` and `-`: the form in which labels are compared.
std::string comparison_key(std::string_view text);

// Removes one UTF-8 character from the front and returns it. If the text starts with invalid UTF-8, removes
// one byte and returns nothing.
std::optional<char32_t> take_character(std::string_view& text);

// Replaces invalid UTF-8 and control characters with U+FFFD, so that the result is valid and on one line.
std::string printable(std::string_view text);

// The start of printable(text), up to that many characters.
std::string first_characters(std::string_view text, std::size_t count);

// For messages: printable, cut to a readable length, and in quotes.
std::string quoted(std::string_view text);

// One spelling for each decimal number, so that `+02.10` is `2.1`. Empty for anything else.
std::optional<std::string> canonical_number(std::string_view text);

// Parses a decimal number whose value is whole, such as `7`, `+07` or `7.0`.
std::optional<int> whole_number(std::string_view text);

// A number such as `7E+1` or `2,5e-1`, written out. Any other text stays as it is.
std::string without_exponent(std::string_view text);

// The candidate that the fewest edits turn `text` into. Swapping two neighbours is one edit.
std::string nearest(std::string_view text, const std::vector<std::string>& candidates);

}  // namespace planar::text
