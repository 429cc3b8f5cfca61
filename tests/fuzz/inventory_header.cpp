#include "app/config/inventory_header.hpp"

#include <set>

#include "app/config/display_keys.hpp"
#include "app/files/text_file.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {

// The first line is the title that `columns` gives to the address, or empty. The rest is a sheet.
void fuzz_inventory_header(std::string_view input) {
  const auto decoded = app::decode_text(std::string(input));
  if (!decoded) return;
  std::string_view sheet = *decoded;
  app::ColumnTitles titles;
  if (const auto title = take_line(sheet); !title.empty()) titles["address"] = title;
  try {
    const auto header = app::read_inventory_header(sheet, titles, "saved.csv");
    require(header.line >= 1 && std::cmp_less_equal(header.line, app::line_at(sheet, sheet.size())),
            "the header is on a line of the sheet");
    require(header.has("address"), "a header can give displays");
    std::set<std::string> certain;
    for (const auto& [title, key, is_guess] : header.columns) {
      if (key.empty()) continue;
      require(std::ranges::count(app::display_key_names(), key) == 1, "a column holds a display's key");
      require(is_guess || certain.insert(key).second, "no two columns are sure to hold one key");
    }
  } catch (const app::UsageError& error) {
    require(std::string_view(error.what()).starts_with("saved.csv:"), "an error names the file");
  }
}

}  // namespace planar::testing
