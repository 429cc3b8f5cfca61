// Results go to standard output, and the log to standard error.
#pragma once

#include <string>
#include <vector>

#include "protocol/support/log.hpp"

namespace planar::app {

// A service's lines carry the time, unless the journal adds it. A tool's lines are bare.
enum class LogStyle { service, tool };
void start_log(LogStyle style, log::Level threshold);

void print(std::string_view text);

// In aligned columns.
using Table = std::vector<std::vector<std::string>>;
void print_table(const Table& rows);

// A line on standard error that is redrawn, and only on a terminal.
void show_progress(std::string_view what, std::size_t done, std::size_t total);
void clear_progress();

}  // namespace planar::app
