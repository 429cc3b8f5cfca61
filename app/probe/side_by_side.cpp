#include "app/probe/side_by_side.hpp"

#include <atomic>
#include <future>
#include <mutex>

#include "protocol/support/log.hpp"

namespace planar::app {

void side_by_side(std::size_t count, std::size_t most_at_once, const std::function<void(std::size_t)>& work,
                  const Progress& progress) {
  std::atomic<std::size_t> next = 0;
  std::mutex progress_mutex;
  std::size_t done = 0;
  const auto take_turns = [&] {
    for (auto place = next++; place < count; place = next++) {
      work(place);
      const std::scoped_lock lock(progress_mutex);
      progress(++done, count);
    }
  };
  std::vector<std::future<void>> workers;
  try {
    while (workers.size() + 1 < std::min(most_at_once, count))
      workers.push_back(std::async(std::launch::async, take_turns));
  } catch (const std::system_error& error) {
    log::info("making do with {} threads: {}", workers.size() + 1, error.what());
  }
  take_turns();
  for (auto& worker : workers) worker.get();
}

}  // namespace planar::app
