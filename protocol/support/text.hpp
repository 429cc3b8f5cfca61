// Small operations on the text that users and displays give us.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace planar::text {

// These pass the work to Boost and fmt. They keep Boost's slow headers out of every other file, and leave
// all but ASCII alone, whatever the locale.
std::string_view trim(std::string_view text);
std::string upper(std::string_view text);
std::string lower(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& items, std::string_view separator = ", ");
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
// Drops the `separators` at both ends, and puts one `joint` for each run of them in between.
std::string squeeze(std::string_view text, std::string_view separators, std::string_view joint);

// Without the white space and JSON quotes around it.
std::string_view bare(std::string_view text);

// Upper case, without spaces, `_` and `-`: the form in which labels are compared.
std::string fold(std::string_view text);

// Takes one character off the front. Input that is not UTF-8 gives up one byte, and no character.
std::optional<char32_t> take_character(std::string_view& text);

// Valid UTF-8 on one line: anything else becomes U+FFFD.
std::string printable(std::string_view text);

// For messages: printable, cut to a readable length, and in quotes.
std::string quoted(std::string_view text);

// One spelling for each decimal number, so that `+02.10` is `2.1`. Empty for anything else.
std::optional<std::string> canonical_number(std::string_view text);

// A decimal number that is whole, in any spelling.
std::optional<int> whole_number(std::string_view text);

// The candidate that the fewest edits turn `text` into.
std::string nearest(std::string_view text, const std::vector<std::string>& candidates);

}  // namespace planar::text
