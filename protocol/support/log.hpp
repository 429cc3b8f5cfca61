// The logging interface that the libraries use. The program decides where the lines go, with set_sink().
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

namespace planar::log {

enum class Level { trace, info, warning, error };

using Sink = std::function<void(Level, std::string_view line)>;

// Set before any thread starts. Lines below `threshold` are dropped.
void set_sink(Sink sink, Level threshold);
bool enabled(Level level);

// While it lives, what this thread logs stays out of the log. For work whose findings are for one user.
class Capture {
 public:
  Capture();
  ~Capture();
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;

  // All but the trace.
  std::vector<std::string> lines;

 private:
  Capture* outer_;
};

// Control characters and invalid UTF-8 are replaced, so that no input can forge a line.
void write(Level level, std::string_view line);

template <typename... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::info, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::warning, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::error, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace planar::log
