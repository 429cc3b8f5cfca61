#include <array>

#include "app/files/text_file.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

// With a byte order mark and CR LF, as Windows saves it.
std::string as_utf16(std::string_view utf8, bool big_endian) {
  std::string bytes;
  const auto add = [&](char32_t unit) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
  };
  add(0xFEFF);
  while (!utf8.empty()) {
    const auto character = text::take_character(utf8).value();
    if (character == '\n') add('\r');
    if (character > 0xFFFF) add(0xD800 + ((character - 0x10000) >> 10U));
    add(character > 0xFFFF ? 0xDC00 + (character & 0x3FFU) : character);
  }
  return bytes;
}

}  // namespace

// The first byte says which encoding the user has named, if any, and the rest is a file.
void fuzz_encodings(std::string_view input) {
  if (input.empty()) return;
  constexpr std::array names{"", "", "UTF-8", "WINDOWS-1251", "WINDOWS-1258", "CP932", "CP949", "GBK"};
  const auto choice = static_cast<unsigned char>(input.front());
  const auto decoded = app::decode_text(std::string(input.substr(1)), {names.at(choice % names.size())});
  if (!decoded) {
    require(is_printable(decoded.error()), "a refusal is printable");
    return;
  }
  require(is_utf8(*decoded), "a file becomes UTF-8");
  require(decoded->find_first_of(std::string_view("\r\0", 2)) == std::string::npos, "it has no CR or NUL");

  // The brackets keep it from starting with a mark, or ending with DOS's end of file.
  const auto content = '[' + *decoded + ']';
  require(app::decode_text(content) == content, "UTF-8 is left as it is");
  require(app::decode_text(as_utf16(content, choice % 2 == 0), {"GBK"}) == content,
          "UTF-16 gives the same text, whatever encoding is named");
}

}  // namespace planar::testing
