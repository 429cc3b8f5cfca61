#include "app/probe/scan_sheet.hpp"

#include <set>

#include "app/config/id_from_name.hpp"
#include "app/files/csv_cells.hpp"

namespace planar::app {

// The model's column is not called `model`, which would overrule the display, and go stale when that is
// swapped.
std::string inventory_of(const std::vector<ScannedDisplay>& displays) {
  std::string sheet = "id,address,name,area,groups,reported_model,serial,power\n";
  std::set<std::string> ids;
  for (const auto& display : displays) {
    const auto& address = display.address;
    // The address is all that a display that is off gives.
    auto id = id_from_address(address);
    for (int number = 2; !ids.insert(id).second; ++number)
      id = id_from_name(fmt::format("{} {}", id_from_address(address), number));
    sheet += fmt::format("{},{},,,,{},{},{}\n", id, csv_cell(address.text()), text_cell(display.model),
                         text_cell(display.serial), display.on ? "ON" : "OFF");
  }
  return sheet;
}

}  // namespace planar::app
