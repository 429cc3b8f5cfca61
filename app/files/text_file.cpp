#include "app/files/text_file.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>
#include <utility>

#include <iconv.h>

#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

// Detects UTF-16 and UTF-32 by the byte order mark, and returns null for anything else. UTF-16 without a mark
// is recognised by the zero byte in each ASCII character.
const char* wide_encoding_of(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros.at(i % 2) += bytes[i] == '\0' ? 1U : 0U;
  if (std::max(zeros[0], zeros[1]) * 4 <= bytes.size()) return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

// 0 where all of it is UTF-8.
std::ptrdiff_t first_line_not_utf8(std::string_view bytes) {
  for (auto rest = bytes; !rest.empty();) {
    if (!text::take_character(rest)) return line_at(bytes, bytes.size() - rest.size());
  }
  return 0;
}

Expected<std::string> convert(std::string bytes, const char* encoding) {
  auto* const converter = ::iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return fail("this system can't read {}; save the file as UTF-8", encoding);
  std::string result(bytes.size() * 3, '\0');
  char* input = bytes.data();
  char* output = result.data();
  auto input_left = bytes.size();
  auto output_left = result.size();
  ::iconv(converter, &input, &input_left, &output, &output_left);
  // Some encodings hold the last letter back, in case an accent follows.
  ::iconv(converter, nullptr, nullptr, &output, &output_left);
  ::iconv_close(converter);
  result.resize(result.size() - output_left);
  // glibc lets numbers beyond the end of Unicode through.
  auto bad_line = first_line_not_utf8(result);
  if (bad_line == 0 && input_left > 0) bad_line = line_at(result, result.size());
  if (bad_line > 0) return fail("line {} is not valid {}; save the file as UTF-8", bad_line, encoding);
  return result;
}

// Whether some line has more multi-byte UTF-8 characters than invalid bytes. One such character proves
// nothing, since Windows-1252 can be valid UTF-8 by chance, as at the end of „Gruß“.
bool has_a_utf8_line(std::string_view bytes) {
  for (std::ptrdiff_t lead = 0; !bytes.empty();) {
    const auto character = text::take_character(bytes);
    lead += !character ? -1 : *character > 0x7F ? 1 : 0;
    if (!bytes.empty() && bytes.front() != '\n') continue;
    if (std::exchange(lead, 0) > 0) return true;
  }
  return false;
}

std::string with_plain_line_ends(std::string_view text) {
  // Twice, because CR CR LF is what a CR LF file becomes when it is converted a second time.
  auto result = text::replace_all(text::replace_all(text, "\r\n", "\n"), "\r\n", "\n");
  std::ranges::replace(result, '\r', '\n');
  return result;
}

struct Decoded {
  std::string text;
  std::string doubt{};  // starts with a line's number
};

// A short text in GBK can be valid UTF-8 by chance, so the user's word counts even then.
Expected<Decoded> decode_as(const std::string& encoding, const std::string& bytes, bool is_valid_utf8) {
  auto text = convert(bytes, encoding.c_str());
  const auto* advice = "; the file is valid UTF-8, so if it was saved as that, take `encoding` out";
  if (!text) return fail("{}{}", text.error(), is_valid_utf8 ? advice : "");
  if (!is_valid_utf8 || *text == bytes) return Decoded{std::move(*text)};
  const auto difference = static_cast<std::size_t>(std::ranges::mismatch(bytes, *text).in1 - bytes.begin());
  return Decoded{std::move(*text),
                 fmt::format("{}: read as {}{}", line_at(bytes, difference), encoding, advice)};
}

Expected<Decoded> decode(std::string bytes, const Encoding& encoding) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    return fail("this is a workbook or an archive, not text; save it as CSV or plain text");
  }
  const auto* wide = wide_encoding_of(bytes);
  if (wide) {
    auto converted = convert(std::move(bytes), wide);
    if (!converted) return tl::unexpected(converted.error());
    bytes = std::move(*converted);
  }
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // DOS's end of file
  bytes = with_plain_line_ends(bytes);
  if (const auto zero = bytes.find('\0'); zero != std::string::npos) {
    return fail("line {} holds a zero byte, so this is not text", line_at(bytes, zero));
  }
  std::string_view unmarked = bytes;
  while (unmarked.starts_with(utf8_mark)) unmarked.remove_prefix(utf8_mark.size());
  const auto line = first_line_not_utf8(unmarked);
  if (!encoding.name.empty() && !wide && !bytes.starts_with(utf8_mark))
    return decode_as(encoding.name, bytes, line == 0);
  if (line == 0) return Decoded{std::string(unmarked)};

  // A file that is partly UTF-8 is refused, because reading it as Windows-1252 would garble that part.
  if (bytes.starts_with(utf8_mark) || has_a_utf8_line(bytes))
    return fail("line {} is not UTF-8, though the rest is; save the whole file as UTF-8{}", line,
                encoding.advice);
  auto text = convert(std::move(bytes), "WINDOWS-1252");
  if (!text) return fail("{}{}", text.error(), encoding.advice);
  // Windows-1252 is only a guess, since nothing in a file says which code page it uses.
  return Decoded{std::move(*text), fmt::format("{}: not UTF-8, so read as Windows-1252; if its letters are "
                                               "not Western European, save it as UTF-8{}",
                                               line, encoding.advice)};
}

}  // namespace

std::ptrdiff_t line_at(std::string_view text, std::size_t position) {
  return std::ranges::count(text.substr(0, position), '\n') + 1;
}

Expected<std::string> decode_text(std::string bytes, const Encoding& encoding) {
  return decode(std::move(bytes), encoding).map([](Decoded decoded) { return std::move(decoded.text); });
}

Expected<std::string> encoding_named(std::string_view name) {
  const auto key = text::comparison_key(name);
  // Windows saves these under the older names, with characters that the older standards lack.
  if (key == "SHIFTJIS" || key == "SJIS") return "CP932";
  if (key == "GB2312") return "GBK";
  if (key == "EUCKR") return "CP949";
  if (key == "UTF8") return "UTF-8";
  // A slash would bring in iconv's options, which can drop characters.
  auto known = text::collapse(text::upper(name), " ", "-");
  if (known.empty() || known.find('/') != std::string::npos || !convert({}, known.c_str()))
    return fail("{} is not an encoding that this system knows, such as windows-1251, GBK or Shift JIS",
                text::quoted(name));
  return known;
}

Expected<std::string> read_text_file(const std::filesystem::path& path, const Encoding& encoding) {
  const auto refusal = [&](const std::string& cause) { return fail("{}: {}", path.string(), cause); };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  std::string bytes;
  std::array<char, 4096> chunk{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0 && bytes.size() <= largest_file) {
    bytes.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) return refusal(std::generic_category().message(errno));
  if (bytes.size() > largest_file) return refusal("the file is over the limit of 16 MiB");
  auto decoded = decode(std::move(bytes), encoding);
  if (!decoded) return refusal(decoded.error());
  if (!decoded->doubt.empty()) log::warning("{}:{}", path.string(), decoded->doubt);
  return std::move(decoded->text);
}

}  // namespace planar::app
