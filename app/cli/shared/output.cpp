#include "app/cli/shared/output.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include <spdlog/logger.h>
#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/state/calendar.hpp"
#include "protocol/support/log_writer.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

bool log_goes_to_journal() {
  struct stat status{};
  const char* stream = std::getenv("JOURNAL_STREAM");
  return stream && ::fstat(STDERR_FILENO, &status) == 0 &&
         stream == fmt::format("{}:{}", status.st_dev, status.st_ino);
}

// A file has no reader to wait for. Writing to it at once keeps the last lines before a crash.
bool log_goes_to_file() {
  struct stat status{};
  return ::fstat(STDERR_FILENO, &status) == 0 && S_ISREG(status.st_mode);
}

std::string format_log_line(spdlog::formatter& formatter, const spdlog::details::log_msg& message) {
  spdlog::memory_buf_t line;
  formatter.format(message, line);
  return {line.data(), line.size()};
}

class WriterSink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  explicit WriterSink(std::unique_ptr<log::Writer> writer) : writer_(std::move(writer)) {}

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    writer_->write(format_log_line(*formatter_, message));
  }
  void flush_() override {}

  std::unique_ptr<log::Writer> writer_;
};

std::unique_ptr<log::Writer> start_log_writer(const std::string& pattern, std::string_view warning_prefix) {
  const auto describe_gap = [pattern, warning_prefix](std::size_t lines) {
    const auto text = fmt::format("{}lines of the log were dropped, because nothing was reading it: {}",
                                  warning_prefix, lines);
    spdlog::pattern_formatter formatter(pattern);
    return format_log_line(formatter, {"", spdlog::level::warn, text});
  };
  return log::Writer::start({.descriptor = STDERR_FILENO,
                             .most_bytes_waiting = std::size_t{1} << 20U,
                             .time_to_flush = 1s,
                             .describe_gap = describe_gap});
}

std::size_t width_of(std::string_view utf8) {
  return static_cast<std::size_t>(
      std::ranges::count_if(utf8, [](unsigned char c) { return (c & 0xC0U) != 0x80; }));
}

}  // namespace

void start_log(LogStyle style, log::Level threshold) {
  const bool journal = log_goes_to_journal();
  const bool shows_time = style == LogStyle::service || threshold == log::Level::trace;
  const std::string pattern = journal ? "%v" : shows_time ? "%Y-%m-%d %H:%M:%S.%e %l: %v" : "%l: %v";
  spdlog::sink_ptr sink = std::make_shared<spdlog::sinks::stderr_sink_mt>();
  if (style == LogStyle::service && !log_goes_to_file()) {
    if (auto writer = start_log_writer(pattern, journal ? "<4>" : ""))
      sink = std::make_shared<WriterSink>(std::move(writer));
  }
  auto logger = std::make_shared<spdlog::logger>("", std::move(sink));
  logger->set_level(spdlog::level::trace);
  logger->set_pattern(pattern);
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

std::string local_time_text(WallTime time) {
  const auto local = driver::in_time_zone("", time);
  if (!local) return driver::timestamp_text(time);
  const auto text = driver::timestamp_text(WallTime{local->time_since_epoch()});
  return text::replace_all(text.substr(0, text.find('.')), "T", " ");
}

std::string age_text(WallTime time) {
  const auto age = std::max<Duration>(std::chrono::system_clock::now() - time, 0s);
  if (age < 1min) return fmt::format("from {}, a moment ago", local_time_text(time));
  const auto [count, unit] = age >= 48h  ? std::pair{age / 24h, "day"}
                             : age >= 2h ? std::pair{age / 1h, "hour"}
                                         : std::pair{age / 1min, "minute"};
  return fmt::format("from {}, {} {}{} ago", local_time_text(time), count, unit, count == 1 ? "" : "s");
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
