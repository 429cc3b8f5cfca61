// Splits CSV text into rows of cells, with libcsv.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "protocol/support/expected.hpp"

namespace planar::app {

struct CsvRow {
  std::size_t line = 0;  // on which it starts
  std::vector<std::string> cells{};
};

// Cells are trimmed, and rows of empty cells are passed over. `take` returns whether to go on.
// Lines end in LF. The error is the line of a row in which a quote opens a cell and doesn't close it.
Expected<void, std::size_t> read_csv(std::string_view text, char separator,
                                     const std::function<bool(const CsvRow&)>& take);

}  // namespace planar::app
