// Reads a user's text file as UTF-8, whatever encoding and line ends it was saved with.
#pragma once

#include <filesystem>

#include "protocol/support/expected.hpp"

namespace planar::app {

inline constexpr std::size_t largest_file = std::size_t{16} << 20U;

// The number of the line that `position` is on, counted from 1.
std::ptrdiff_t line_at(std::string_view text, std::size_t position);

// The system's name for an encoding that a user has named.
Expected<std::string> encoding_named(std::string_view name);

// For a kind of file whose encoding users can name.
struct Encoding {
  std::string name{};         // from encoding_named(), or empty. A byte order mark overrules it
  std::string_view advice{};  // on how to name one, to follow "save it as UTF-8"
};

// Takes UTF-8 and UTF-16, with or without a byte order mark, and else `encoding` or Windows-1252, with any
// line end. Gives UTF-8 whose lines end in LF.
Expected<std::string> decode_text(std::string bytes, const Encoding& encoding = {});

// The error starts with the file's name. Windows-1252 is a guess, and the log says so.
Expected<std::string> read_text_file(const std::filesystem::path& path, const Encoding& encoding = {});

}  // namespace planar::app
