// Writes the log on a thread of its own, so that a reader who has stopped holds up nothing else. O_NONBLOCK
// is no way to do that, since other programs share the descriptor and its flags.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "protocol/support/time.hpp"

namespace planar::log {

class Writer {
 public:
  struct Options {
    int descriptor = -1;
    std::size_t most_bytes_waiting = 0;
    // How long the destructor waits for the last lines to be taken.
    Duration time_to_flush{};
    // Gives the line that stands in for those that were dropped. It is called on the writer's thread.
    std::function<std::string(std::size_t lines)> describe_gap{};
  };

  // Null if the system has no thread to give.
  static std::unique_ptr<Writer> start(Options options);
  Writer(const Writer&) = delete;
  ~Writer();

  // `line` includes its line break. Once too much is waiting, lines are dropped until the reader has caught
  // up. Any thread may call it.
  void write(std::string_view line);

 private:
  struct Backlog;
  explicit Writer(std::shared_ptr<Backlog> backlog) : backlog_(std::move(backlog)) {}

  std::shared_ptr<Backlog> backlog_;  // shared with the thread, which may be stuck in a write for ever
};

}  // namespace planar::log
