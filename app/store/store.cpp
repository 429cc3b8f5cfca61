#include "app/store/store.hpp"

#include <condition_variable>
#include <mutex>

#include <sys/resource.h>
#include <unistd.h>

#include "protocol/support/small_thread.hpp"

namespace planar::app {

class Store::Worker {
 public:
  Worker(bool awaits_file, std::function<void(News)> tell)
      : tell_(std::move(tell)), keeper_(std::in_place, awaits_file) {}

  void use(std::filesystem::path file) {
    change([&] { file_ = std::move(file); });
  }
  void write(Batch batch) {
    change([&] {
      (batch_ ? *batch_ : batch_.emplace()).append(std::move(batch));
      ++writes_;
    });
  }
  void read(std::function<void(Database&)> step) {
    change([&] { steps_.push_back(std::move(step)); });
  }
  void stop() {
    change([&] { is_stopping_ = true; });
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return has_stopped_; });
  }

  void run() {
    // On a host with few cores, commands come first. The service's sandbox refuses this, which does no harm.
    constexpr int niceness = 10;
    ::setpriority(PRIO_PROCESS, static_cast<id_t>(::gettid()), niceness);
    while (take_a_turn()) {
    }
    keeper_.reset();
    change([&] { has_stopped_ = true; });
  }

 private:
  void change(const auto& action) {
    const std::scoped_lock lock(mutex_);
    action();
    changed_.notify_all();
  }

  // A turn has one write and one read at most, so that neither kind can starve the other.
  bool take_a_turn() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock,
                  [&] { return !file_.empty() || batch_ || !steps_.empty() || pruning_ || is_stopping_; });
    const auto file = std::exchange(file_, {});
    auto batch = std::exchange(batch_, std::nullopt);
    const bool is_last = is_stopping_;
    News news{.writes_done = writes_};
    std::function<void(Database&)> step;
    if (!steps_.empty() && !is_last) {
      step = std::move(steps_.front());
      steps_.pop_front();
    }
    lock.unlock();

    if (!file.empty()) keeper_->use(file);
    if (!batch && !step) batch = pruning_;
    if (is_last) keeper_->try_without_delay();
    if (batch) write_now(std::move(*batch));
    if (step) news.read = keeper_->read(step);
    news.health = keeper_->health();
    if (!is_last) tell_(std::move(news));
    return !is_last;
  }

  void write_now(Batch batch) {
    pruning_ = Batch{.runs = batch.runs, .time = batch.time, .history = batch.history};
    if (!keeper_->write(std::move(batch))) pruning_.reset();
  }

  std::function<void(News)> tell_;
  std::optional<Keeper> keeper_;
  std::optional<Batch> pruning_;  // an empty one, while there is more to prune

  std::mutex mutex_;
  std::condition_variable changed_;
  std::filesystem::path file_;
  std::optional<Batch> batch_;
  std::uint64_t writes_ = 0;
  std::deque<std::function<void(Database&)>> steps_;
  bool is_stopping_ = false;
  bool has_stopped_ = false;
};

Store::Store(bool awaits_file, Post post, std::function<void()> on_news) : on_news_(std::move(on_news)) {
  const auto take_news = lifetime_.guard([this](const News& news) { take(news); });
  worker_ = std::make_shared<Worker>(awaits_file, [post = std::move(post), take_news](News news) {
    post([take_news = take_news, news = std::move(news)]() mutable { take_news(news); });
  });
  if (start_small_thread([worker = worker_] { worker->run(); })) return;
  worker_.reset();
  health_.failure = "the system has no thread to spare for the store";
}

Store::~Store() {
  if (worker_) worker_->stop();
}

void Store::use(std::filesystem::path file) {
  if (worker_) worker_->use(std::move(file));
}

void Store::write(Batch batch) {
  if (!worker_) return;
  ++writes_asked_;
  worker_->write(std::move(batch));
}

void Store::ask(std::function<void(Database&)> step, std::function<void(const Expected<void>&)> done) {
  // Each client of the routes has one step waiting, and they come and go while a disk hangs.
  constexpr std::size_t most_steps_waiting = 1000;
  if (!worker_ || readers_.size() == most_steps_waiting) {
    done(fail("{}", worker_ ? "the store is too busy" : health_.failure));
    return;
  }
  readers_.push_back(std::move(done));
  worker_->read(std::move(step));
}

void Store::take(const News& news) {
  writes_done_ = news.writes_done;
  health_ = news.health;
  on_news_();
  if (!news.read) return;
  const auto done = std::move(readers_.front());
  readers_.pop_front();
  done(*news.read);
}

}  // namespace planar::app
