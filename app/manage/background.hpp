// Runs work that blocks on other threads, in the order given, and hands each result back to the loop.
#pragma once

#include <functional>
#include <future>
#include <list>
#include <optional>

#include "protocol/support/expected.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::app {

// Its destructor waits for the work that has begun.
class Background {
 public:
  using Post = std::function<void(std::function<void()>)>;

  // With one at once, no work begins before the last one's `done` has returned. So work may read what only a
  // `done` changes.
  Background(Post post, std::size_t most_at_once) : post_(std::move(post)), most_at_once_(most_at_once) {}

  // `work` gives an Expected. So does an exception from it, or the lack of a thread. `done` never leaves the
  // loop.
  template <typename Work, typename Done>
  void add(Work work, Done done) {
    using Result = std::invoke_result_t<Work>;
    const auto result = std::make_shared<std::optional<Result>>();
    add_job({[work = std::move(work), result] { *result = work(); },
             [done = std::move(done), result](const std::string& failure) {
               done(*result ? std::move(**result) : Result(fail("{}", failure)));
             }});
  }

  // Of those that wait or run.
  std::size_t size() const { return waiting_.size() + running_.size(); }

 private:
  struct Job {
    std::function<void()> work;
    std::function<void(const std::string& failure)> done;
    std::future<void> thread{};
  };

  void add_job(Job job);
  void start_more();
  void finish(std::list<Job>::iterator job, const std::string& failure);

  Post post_;
  std::size_t most_at_once_;
  Lifetime lifetime_;
  std::list<Job> waiting_;
  std::list<Job> running_;
};

}  // namespace planar::app
