// Results go to standard output, and the log to standard error.
#pragma once

#include <string>
#include <vector>

#include "protocol/support/log.hpp"

namespace planar::app {

// A service's lines carry the time, unless the journal adds it. A tool's lines are bare.
enum class LogStyle { service, tool };
void start_log(LogStyle style, log::Level threshold);

enum class Format { text, json, markdown };

void print(std::string_view text);

// In aligned columns.
using Table = std::vector<std::vector<std::string>>;
void print_table(const Table& rows);

// Gives a function that shows a job's progress on standard error, where that is a terminal.
std::function<void(std::size_t done, std::size_t total)> progress_line(std::string heading);
void clear_progress();

}  // namespace planar::app
