// Runs a Keeper on a thread of its own, so that no disk can hold up the loop. Writes go first, and a long
// read takes many short steps, so that none holds up a write.
#pragma once

#include "app/store/keeper.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::app {

class Store {
 public:
  // Runs a function on the loop. Any thread may call it.
  using Post = std::function<void(std::function<void()>)>;

  // `on_news` is called on the loop when health() has changed, and after each write.
  Store(bool awaits_file, Post post, std::function<void()> on_news);
  // Waits for the last write.
  ~Store();
  Store(const Store&) = delete;

  void use(std::filesystem::path file);
  void write(Batch batch);
  bool has_unwritten() const { return writes_done_ < writes_asked_; }
  std::uint64_t writes_asked() const { return writes_asked_; }
  std::uint64_t writes_done() const { return writes_done_; }
  const StoreHealth& health() const { return health_; }

  // `step` runs on the store's thread, after all that was written before, and `done` then runs on the loop.
  template <typename Step, typename Value = std::invoke_result_t<Step&, Database&>>
  void read(Step step, std::type_identity_t<std::function<void(Expected<Value>)>> done) {
    const auto value = std::make_shared<Value>();
    ask([value, step = std::move(step)](Database& database) mutable { *value = step(database); },
        [value, done = std::move(done)](const Expected<void>& outcome) {
          done(outcome.map([&] { return std::move(*value); }));
        });
  }

 private:
  class Worker;
  struct News {
    StoreHealth health{};
    std::uint64_t writes_done = 0;
    std::optional<Expected<void>> read{};  // the outcome of the oldest
  };

  void ask(std::function<void(Database&)> step, std::function<void(const Expected<void>&)> done);
  void take(const News& news);

  std::function<void()> on_news_;
  StoreHealth health_;
  std::uint64_t writes_asked_ = 0;
  std::uint64_t writes_done_ = 0;
  // These stay on the loop, since they hold what only the loop may touch.
  std::deque<std::function<void(const Expected<void>&)>> readers_;
  Lifetime lifetime_;
  std::shared_ptr<Worker> worker_;
};

}  // namespace planar::app
