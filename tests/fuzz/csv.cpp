#include "app/config/id_from_name.hpp"
#include "app/files/csv_rows.hpp"
#include "app/files/text_file.hpp"
#include "app/probe/scan_sheet.hpp"
#include "mqtt/api/topics.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

using Rows = std::vector<std::vector<std::string>>;

Expected<Rows, std::size_t> rows_in(std::string_view sheet, char separator) {
  Rows rows;
  std::size_t last_line = 0;
  const auto outcome = app::read_csv(sheet, separator, [&](const app::CsvRow& row) {
    require(std::exchange(last_line, row.line) < row.line, "each row starts on a later line");
    rows.push_back(row.cells);
    return true;
  });
  require(outcome || outcome.error() > last_line, "a fault lies below the rows that were read");
  require(std::cmp_less_equal(outcome ? last_line : outcome.error(), app::line_at(sheet, sheet.size())),
          "a line that is named exists");
  return outcome.map([&] { return std::move(rows); });
}

void check_quoting(std::string_view content) {
  // The brackets keep it from being trimmed.
  const auto cell = '[' + std::string(content) + ']';
  const auto sheet = "a,\"" + text::replace_all(cell, "\"", "\"\"") + "\"\nb\n";
  require(rows_in(sheet, ',') == Rows{{"a", cell}, {"b"}}, "any text survives being quoted");
}

// `model` is whatever a display says that it is.
void check_scan_sheet(std::string_view model) {
  const auto sheet = app::inventory_of({{{"192.0.2.1", 23}, true, std::string(model), "S1"}});
  const auto rows = rows_in(sheet, ',');
  require(rows && rows->size() == 2 && rows->front().size() == rows->back().size(),
          "a display's text adds no row or cell to a scan's sheet");
  for (const auto& cell : rows->back()) require(cell.find_first_of("=+-@") != 0, "no cell is a formula");
}

}  // namespace

void fuzz_csv(std::string_view input) {
  check_scan_sheet(input);
  require(mqtt::is_valid_id(app::id_from_name(input)), "any name gives an id");
  // Decoding a file leaves no CR.
  const auto sheet = text::replace_all(input, "\r", "\n");
  (void)rows_in(sheet, input.size() % 2 == 0 ? ',' : '\t');
  check_quoting(sheet);
}

}  // namespace planar::testing
