#include "app/probe/scan_sheet.hpp"

#include <cctype>
#include <set>

#include "app/config/id_from_name.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

std::string csv_cell(std::string_view text) {
  if (text.find_first_of(",;\"") == std::string_view::npos) return std::string(text);
  return fmt::format("\"{}\"", text::replace_all(text, "\"", "\"\""));
}

bool looks_like_text(std::string_view text) {
  const auto start = text::upper(text.substr(0, 3));
  return std::isalpha(static_cast<unsigned char>(text.front())) != 0 &&
         std::ranges::count(text::split("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC TRU FAL", ' '),
                            start) == 0;
}

}  // namespace

// The apostrophe is how spreadsheets mark text. Where they part cells by semicolons, each of those starts a
// cell.
std::string text_cell(std::string_view text) {
  if (text.empty()) return {};
  return csv_cell((looks_like_text(text) ? "" : "'") + text::replace_all(text::printable(text), ";", ";'"));
}

// The model's column is not called `model`, which would overrule the display, and go stale when that is
// swapped.
std::string inventory_of(const std::vector<ScannedDisplay>& displays) {
  std::string sheet = "id,address,name,area,groups,reported_model,serial,power\n";
  std::set<std::string> ids;
  for (const auto& [address, on, model, serial] : displays) {
    // The address is all that a display that is off gives.
    auto id = id_from_address(address);
    for (int number = 2; !ids.insert(id).second; ++number)
      id = id_from_name(fmt::format("{} {}", id_from_address(address), number));
    sheet += fmt::format("{},{},,,,{},{},{}\n", id, csv_cell(address.text()), text_cell(model),
                         text_cell(serial), on ? "ON" : "OFF");
  }
  return sheet;
}

}  // namespace planar::app
