#include "app/files/csv_rows.hpp"

#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include <csv.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

// The most columns that a spreadsheet has. The parser keeps one cell more than this and drops the rest, so
// that a longer row is still seen to be too long.
constexpr std::size_t most_cells = 16'384;

using Cells = std::vector<std::string>;

// Spreadsheets pick up no-break and zero-width spaces from what is pasted into them.
std::string_view trim_cell(std::string_view cell) {
  for (std::size_t before = 0; before != cell.size();) {
    before = cell.size();
    cell = text::trim(cell);
    for (const std::string_view space : {"\u00A0", "\u200B", "\uFEFF"}) {
      if (cell.starts_with(space)) cell.remove_prefix(space.size());
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
  }
  return cell;
}

class CsvParser {
 public:
  CsvParser(char separator, unsigned char options) {
    csv_init(&parser_, options);
    csv_set_delim(&parser_, static_cast<unsigned char>(separator));
    csv_set_space_func(&parser_, [](unsigned char c) { return c == ' ' ? 1 : 0; });
    // libcsv's buffer grows by this much at a time.
    csv_set_blk_size(&parser_, 1U << 16U);
  }
  CsvParser(const CsvParser&) = delete;
  CsvParser& operator=(const CsvParser&) = delete;
  ~CsvParser() { csv_free(&parser_); }

  // False where a strict parser meets a quote that is out of place.
  bool feed(std::string_view text) {
    if (csv_parse(&parser_, text.data(), text.size(), on_cell, on_row_end, this) == text.size()) return true;
    if (csv_error(&parser_) != CSV_EPARSE) throw std::bad_alloc();
    return false;
  }

  // Returns the row's cells, or nothing if the row has not ended yet.
  std::optional<Cells> take_row() {
    return std::exchange(ended_, false) ? std::optional{std::exchange(cells_, {})} : std::nullopt;
  }

 private:
  static void on_cell(void* data, std::size_t size, void* self) {
    auto& cells = static_cast<CsvParser*>(self)->cells_;
    if (cells.size() <= most_cells) cells.emplace_back(trim_cell({static_cast<const char*>(data), size}));
  }
  static void on_row_end(int /*terminator*/, void* self) { static_cast<CsvParser*>(self)->ended_ = true; }

  csv_parser parser_{};
  Cells cells_;
  bool ended_ = false;
};

// A lone quote inside a cell is harmless, as in `55" screen`. But an unclosed quote at the start of a cell
// runs on to some later quote, and swallows the cells in between.
bool has_a_runaway_quote(const Cells& cells, std::string_view row_text, char separator) {
  const auto is_suspect = [&](const std::string& cell) {
    return cell.find('"') != std::string::npos && cell.find_first_of({separator, '\n'}) != std::string::npos;
  };
  return std::ranges::any_of(cells, is_suspect) && !CsvParser(separator, CSV_STRICT).feed(row_text);
}

}  // namespace

Expected<void, std::size_t> read_csv(std::string_view text, char separator,
                                     const std::function<bool(const CsvRow&)>& take) {
  CsvParser parser(separator, CSV_REPALL_NL);
  std::size_t row_line = 1;
  std::size_t row_start = 0;
  // The parser is fed one line at a time, because libcsv doesn't report line numbers.
  for (std::size_t line = 1, start = 0; start < text.size(); ++line) {
    const auto end = std::min(text.find('\n', start), text.size());
    parser.feed(text.substr(start, end - start));
    parser.feed("\n");
    start = end + 1;
    auto cells = parser.take_row();
    if (!cells) continue;
    if (has_a_runaway_quote(*cells, text.substr(row_start, end - row_start), separator)) break;
    if (!std::ranges::all_of(*cells, &std::string::empty) && !take({row_line, std::move(*cells)})) return {};
    row_line = line + 1;
    row_start = start;
  }
  if (row_start < text.size()) return tl::unexpected(row_line);
  return {};
}

}  // namespace planar::app
