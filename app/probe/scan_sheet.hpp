// Writes the displays that a scan found as an inventory.
#pragma once

#include "app/probe/scan.hpp"

namespace planar::app {

std::string inventory_of(const std::vector<ScannedDisplay>& displays);

// A CSV cell that a spreadsheet takes for text, and never for a formula, a number or a date.
std::string text_cell(std::string_view text);

}  // namespace planar::app
