// Writes the cells of a sheet, so that a spreadsheet shows each as it was meant.
#pragma once

#include <string>
#include <string_view>

namespace planar::app {

std::string quoted_cell(std::string_view text);

// For what the program itself has made, such as an address or a time.
std::string csv_cell(std::string_view text);

// A cell that a spreadsheet takes for text, and never for a formula, a number or a date.
std::string text_cell(std::string_view text);

}  // namespace planar::app
