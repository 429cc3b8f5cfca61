// Collects the log for as long as it lives.
#pragma once

#include <algorithm>
#include <vector>

#include "protocol/support/log.hpp"

namespace planar::testing {

class LogCapture {
 public:
  explicit LogCapture(log::Level threshold = log::Level::info) {
    log::set_sink([this](log::Level, std::string_view line) { lines.emplace_back(line); }, threshold);
  }
  ~LogCapture() { log::set_sink({}, log::Level::info); }
  LogCapture(const LogCapture&) = delete;

  std::ptrdiff_t count(std::string_view part) const {
    return std::ranges::count_if(
        lines, [&](const std::string& line) { return line.find(part) != std::string::npos; });
  }

  std::vector<std::string> lines;
};

}  // namespace planar::testing
