// Reads an installer's spreadsheet, saved as CSV, as a list of displays.
#pragma once

#include "app/files/node.hpp"

namespace planar::app {

// Columns that aren't display keys are named once in the log, and left alone. `source` names the file.
Node parse_inventory(std::string_view text, const std::string& source);

}  // namespace planar::app
