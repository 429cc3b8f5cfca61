#include "app/config/id_from_name.hpp"

#include <cctype>

#include <boost/crc.hpp>
#include <fmt/core.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::size_t longest_id = 64;

// The plain letter for each character from U+00C0 on. iconv could do this, but its result depends on the
// locale.
constexpr char32_t first_accented = 0xC0;
constexpr std::string_view plain_letters =
    "aaaaaaaceeeeiiiidnoooooxouuuuytsaaaaaaaceeeeiiiidnooooo ouuuuyty"
    "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkklllllll"
    "lllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";

constexpr char32_t first_vietnamese = 0x1EA0;
constexpr std::string_view plain_vietnamese =
    "aaaaaaaaaaaaaaaaaaaaaaaaeeeeeeeeeeeeeeeeiiiioooooooooooooooooooooooouuuuuuuuuuuuuuyyyyyyyy";

// A space for punctuation, and nothing for a letter of another script.
std::string plain_form(char32_t character) {
  switch (character) {
    case U'ß': return "ss";
    case U'Æ':
    case U'æ': return "ae";
    case U'Œ':
    case U'œ': return "oe";
    case U'Ș':
    case U'ș': return "s";
    case U'Ț':
    case U'ț': return "t";
    case U'Ơ':
    case U'ơ': return "o";
    case U'Ư':
    case U'ư': return "u";
    default: break;
  }
  if (character >= first_vietnamese && character - first_vietnamese < plain_vietnamese.size())
    return {plain_vietnamese[character - first_vietnamese]};
  if (character < 0x80 && std::isalnum(static_cast<int>(character)) != 0)
    return {static_cast<char>(character)};
  if (character < first_accented || (character >= 0x2000 && character < 0x2070)) return " ";
  return std::string(
      plain_letters.substr(std::min<std::size_t>(character - first_accented, plain_letters.size()), 1));
}

}  // namespace

std::string id_from_name(std::string_view name) {
  std::string plain;
  bool lost_letters = false;
  for (auto rest = name; !rest.empty();) {
    const auto character = text::take_character(rest).value_or(U' ');
    // macOS writes an accent as a character of its own.
    if (character >= 0x300 && character < 0x370) continue;
    const auto form = plain_form(character);
    lost_letters = lost_letters || form.empty();
    plain += form.empty() ? " " : form;
  }
  auto id = text::lower(text::collapse(plain, " ", "-"));
  if (!lost_letters && !id.empty() && id.size() <= longest_id) return id;
  boost::crc_32_type checksum;
  checksum.process_bytes(name.data(), name.size());
  return fmt::format(
      "{}-{:08x}",
      id.empty() ? "display" : text::trim_end(std::string_view(id).substr(0, longest_id - 9), "-"),
      checksum.checksum());
}

std::string id_from_address(const protocol::Address& address) {
  if (address.is_serial())
    return id_from_name("display " + address.location.substr(address.location.rfind('/') + 1));
  return id_from_name(
      fmt::format("display {} {}", address.location,
                  address.port == protocol::display_port ? "" : std::to_string(address.port)));
}

}  // namespace planar::app
