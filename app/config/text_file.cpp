#include "app/config/text_file.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>

#include <iconv.h>

#include "protocol/text.hpp"

namespace planar::app {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::ptrdiff_t line_at(std::string_view text, std::size_t position) {
  return std::ranges::count(text.substr(0, position), '\n') + 1;
}

// Without a mark, UTF-16 shows in the zero byte of each ASCII character.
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
  ::iconv_close(converter);
  result.resize(result.size() - output_left);
  if (input_left > 0)
    return fail("line {} is not valid {}; save the file as UTF-8", line_at(result, result.size()), encoding);
  return result;
}

// Read as Windows-1252, the characters that are UTF-8 would turn into others without a word.
Expected<std::string> convert_legacy(std::string bytes) {
  bool has_utf8 = bytes.starts_with(utf8_mark);
  std::size_t first_bad = 0;
  std::size_t number = 0;
  for (const auto line : text::split(bytes, '\n')) {
    ++number;
    const bool valid = text::is_utf8(line);
    if (!valid && first_bad == 0) first_bad = number;
    has_utf8 = has_utf8 || (valid && std::ranges::any_of(line, [](unsigned char c) { return c > 127; }));
  }
  if (has_utf8)
    return fail("line {} is not UTF-8, though other lines are; save the whole file as UTF-8", first_bad);
  return convert(std::move(bytes), "WINDOWS-1252");
}

std::string with_plain_line_ends(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    // CR CR LF is what a CR LF file becomes when it is converted twice.
    if (text.substr(i).starts_with("\r\n") || text.substr(i).starts_with("\r\r\n")) continue;
    result += text[i] == '\r' ? '\n' : text[i];
  }
  return result;
}

}  // namespace

Expected<std::string> decode_text(std::string bytes) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    return fail("this is a workbook or an archive, not text; save it as CSV or plain text");
  }
  const auto* wide = wide_encoding_of(bytes);
  const bool is_utf8 = !wide && text::is_utf8(bytes);
  const auto decoded = wide      ? convert(std::move(bytes), wide)
                       : is_utf8 ? std::move(bytes)
                                 : convert_legacy(std::move(bytes));
  if (!decoded) return decoded;

  std::string_view text = *decoded;
  while (text.starts_with(utf8_mark)) text.remove_prefix(utf8_mark.size());
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // DOS's end of file
  auto result = with_plain_line_ends(text);
  if (const auto zero = result.find('\0'); zero != std::string::npos) {
    return fail("line {} holds a zero byte, so this is not text", line_at(result, zero));
  }
  return result;
}

Expected<std::string> read_text_file(const std::filesystem::path& path) {
  const auto refusal = [&](const std::string& cause) { return fail("{}: {}", path.string(), cause); };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  std::string bytes;
  std::array<char, 4096> chunk{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0 && bytes.size() <= largest_file) {
    bytes.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) return refusal(std::generic_category().message(errno));
  if (bytes.size() > largest_file) return refusal("the file is over the limit of 16 MiB");
  auto text = decode_text(std::move(bytes));
  return text ? std::move(text) : refusal(text.error());
}

}  // namespace planar::app
