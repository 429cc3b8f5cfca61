#include "app/cli/shared/output.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/stat.h>
#include <unistd.h>

#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

bool log_goes_to_journal() {
  struct stat status{};
  const char* stream = std::getenv("JOURNAL_STREAM");
  return stream && ::fstat(STDERR_FILENO, &status) == 0 &&
         stream == fmt::format("{}:{}", status.st_dev, status.st_ino);
}

std::size_t width_of(std::string_view utf8) {
  return static_cast<std::size_t>(
      std::ranges::count_if(utf8, [](unsigned char c) { return (c & 0xC0U) != 0x80; }));
}

}  // namespace

void start_log(LogStyle style, log::Level threshold) {
  auto logger = std::make_shared<spdlog::logger>("", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger->set_level(spdlog::level::trace);
  const bool journal = log_goes_to_journal();
  logger->set_pattern(journal ? "%v" : style == LogStyle::tool ? "%l: %v" : "%Y-%m-%d %H:%M:%S.%e %l: %v");
  log::set_sink(
      [logger, journal](log::Level level, std::string_view line) {
        constexpr std::array levels{spdlog::level::trace, spdlog::level::info, spdlog::level::warn,
                                    spdlog::level::err};
        constexpr std::array journal_priorities{"<7>", "<6>", "<4>", "<3>"};
        const auto index = static_cast<std::size_t>(level);
        logger->log(levels.at(index), "{}{}", journal ? journal_priorities.at(index) : "", line);
      },
      threshold);
}

void print(std::string_view text) {
  // A backup that a full disk cut short must not look like a success.
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "can't write to standard output");
  }
}

void print_table(const Table& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], width_of(text::printable(row[i])));
  }
  std::string lines;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const auto cell = text::printable(row[i]);
      lines.append(cell).append(widths[i] - width_of(cell) + 2, ' ');
    }
    lines.resize(text::trim_end(lines, " ").size());
    lines += '\n';
  }
  print(lines);
}

std::function<void(std::size_t, std::size_t)> progress_line(std::string heading) {
  return [heading = std::move(heading)](std::size_t done, std::size_t total) {
    if (::isatty(STDERR_FILENO) != 0) fmt::print(stderr, "\x1B[K{} {}/{}\r", heading, done, total);
  };
}

void clear_progress() {
  if (::isatty(STDERR_FILENO) != 0) fmt::print(stderr, "\x1B[K");
}

}  // namespace planar::app
