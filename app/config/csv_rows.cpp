#include "app/config/csv_rows.hpp"

#include <algorithm>
#include <memory>

#include <csv.h>

#include "protocol/text.hpp"

namespace planar::app {
namespace {

// As many as a spreadsheet has. One more is kept, so that the row is still seen to be too long.
constexpr std::size_t most_cells = 16'384;

struct RowInProgress {
  CsvRow row;
  bool ended = false;
};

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

void on_cell(void* data, std::size_t size, void* progress) {
  auto& cells = static_cast<RowInProgress*>(progress)->row.cells;
  if (cells.size() <= most_cells) cells.emplace_back(trim_cell({static_cast<const char*>(data), size}));
}

void on_row_end(int /*terminator*/, void* progress) { static_cast<RowInProgress*>(progress)->ended = true; }

}  // namespace

Expected<void, std::size_t> read_csv(std::string_view text, char separator,
                                     const std::function<bool(const CsvRow&)>& take) {
  csv_parser parser{};
  csv_init(&parser, CSV_REPALL_NL);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> cleanup(&parser, csv_free);
  csv_set_delim(&parser, static_cast<unsigned char>(separator));
  csv_set_space_func(&parser, [](unsigned char c) { return c == ' ' ? 1 : 0; });
  csv_set_blk_size(&parser, 1U << 16U);

  // Fed line by line, since libcsv counts none.
  RowInProgress progress{{1}};
  for (std::size_t number = 1; !text.empty(); ++number) {
    const auto line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    csv_parse(&parser, line.data(), line.size(), on_cell, on_row_end, &progress);
    csv_parse(&parser, "\n", 1, on_cell, on_row_end, &progress);
    if (!progress.ended) continue;
    const auto row = std::exchange(progress, {{number + 1}}).row;
    if (!std::ranges::all_of(row.cells, &std::string::empty) && !take(row)) return {};
  }
  if (parser.quoted != 0) return tl::unexpected(progress.row.line);
  return {};
}

}  // namespace planar::app
