#include "protocol/support/log_writer.hpp"

#include <cerrno>
#include <climits>
#include <condition_variable>
#include <mutex>
#include <utility>

#include <poll.h>
#include <unistd.h>

#include "protocol/support/small_thread.hpp"

namespace planar::log {
namespace {

// A pipe keeps a write of up to PIPE_BUF bytes in one piece, so another program's output can't split a line.
std::string_view first_whole_lines(std::string_view lines) {
  const auto last_break = lines.substr(0, PIPE_BUF).rfind('\n');
  return lines.substr(0, last_break == std::string_view::npos ? PIPE_BUF : last_break + 1);
}

void write_lines(int descriptor, std::string_view lines) {
  while (!lines.empty()) {
    const auto piece = first_whole_lines(lines);
    if (const auto written = ::write(descriptor, piece.data(), piece.size()); written >= 0) {
      lines.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd room{descriptor, POLLOUT, 0};
      ::poll(&room, 1, -1);
    } else if (errno != EINTR) {
      return;
    }
  }
}

}  // namespace

struct Writer::Backlog {
  enum class Stage { open, closing, closed };

  void write_until_closed() {
    // The two strings are swapped and never freed, so this thread needs no heap until lines are dropped.
    std::string lines;
    std::unique_lock lock(mutex);
    while (true) {
      changed.wait(lock, [this] { return !waiting.empty() || dropped > 0 || stage != Stage::open; });
      if (stage == Stage::closed) return;
      if (waiting.empty() && dropped > 0) waiting = options.describe_gap(std::exchange(dropped, 0));
      if (waiting.empty()) break;
      lines.swap(waiting);
      lock.unlock();
      write_lines(options.descriptor, lines);
      lines.clear();
      lock.lock();
    }
    stage = Stage::closed;
    changed.notify_all();
  }

  Options options;
  std::mutex mutex;
  std::condition_variable changed;
  std::string waiting;
  std::size_t dropped = 0;
  Stage stage = Stage::open;
};

std::unique_ptr<Writer> Writer::start(Options options) {
  auto backlog = std::make_shared<Backlog>();
  backlog->options = std::move(options);
  if (!start_small_thread([backlog] { backlog->write_until_closed(); })) return nullptr;
  return std::unique_ptr<Writer>(new Writer(std::move(backlog)));
}

Writer::~Writer() {
  std::unique_lock lock(backlog_->mutex);
  backlog_->stage = Backlog::Stage::closing;
  backlog_->changed.notify_all();
  backlog_->changed.wait_for(lock, backlog_->options.time_to_flush,
                             [this] { return backlog_->stage == Backlog::Stage::closed; });
  backlog_->stage = Backlog::Stage::closed;
}

void Writer::write(std::string_view line) {
  const std::scoped_lock lock(backlog_->mutex);
  if (backlog_->dropped > 0 ||
      backlog_->waiting.size() + line.size() > backlog_->options.most_bytes_waiting) {
    ++backlog_->dropped;
  } else {
    backlog_->waiting += line;
  }
  backlog_->changed.notify_all();
}

}  // namespace planar::log
