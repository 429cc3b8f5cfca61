// Prints results to standard output, and the log and progress to standard error.
#pragma once

#include <string>
#include <vector>

#include "protocol/support/log.hpp"
#include "protocol/support/time.hpp"

namespace planar::app {

// A service never waits for the reader of its log, and drops lines if it must. A tool waits, and loses none.
// The lines of a service or of a trace start with the time, unless systemd's journal adds that.
enum class LogStyle { service, tool };
void start_log(LogStyle style, log::Level threshold);

enum class Format { text, json, markdown, csv };

void print(std::string_view text);

// Rows of cells, which print_table() prints in aligned columns.
using Table = std::vector<std::vector<std::string>>;
void print_table(const Table& rows);

// In the host's time zone, like 2026-12-25 10:15:02.
std::string local_time_text(WallTime time);
// Such as `from 2026-12-25 10:15:02, 3 days ago`.
std::string age_text(WallTime time);

// Gives a function that shows a job's progress on standard error, where that is a terminal.
std::function<void(std::size_t done, std::size_t total)> progress_line(std::string heading);
void clear_progress();

}  // namespace planar::app
