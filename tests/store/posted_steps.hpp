// Stands in for the event loop, to which other threads post their news.
#pragma once

#include <condition_variable>
#include <mutex>

#include "app/store/store.hpp"

namespace planar::testing {

class PostedSteps {
 public:
  app::Store::Post post() {
    return [this](std::function<void()> step) {
      const std::scoped_lock lock(mutex_);
      steps_.push_back(std::move(step));
      posted_.notify_one();
    };
  }

  // Runs the steps until the store has done all that it has been asked so far.
  void await(app::Store& store) {
    bool has_answered = false;
    store.read([](app::Database&) { return 0; }, [&](const Expected<int>&) { has_answered = true; });
    run_until([&] { return has_answered; });
  }

  void run_until(const std::function<bool()>& is_done) {
    while (!is_done()) {
      std::unique_lock lock(mutex_);
      posted_.wait(lock, [&] { return !steps_.empty(); });
      const auto steps = std::exchange(steps_, {});
      lock.unlock();
      for (const auto& step : steps) step();
    }
  }

 private:
  std::mutex mutex_;
  std::condition_variable posted_;
  std::vector<std::function<void()>> steps_;
};

}  // namespace planar::testing
