#include "app/manage/background.hpp"

namespace planar::app {

void Background::add_job(Job job) {
  waiting_.push_back(std::move(job));
  start_more();
}

void Background::start_more() {
  while (!waiting_.empty() && running_.size() < most_at_once_) {
    const auto job = waiting_.begin();
    running_.splice(running_.end(), waiting_, job);
    const auto report = [this, on_loop = std::function<void(std::string)>(
                                   lifetime_.guard(std::bind_front(&Background::finish, this, job)))](
                            std::string failure) { post_(std::bind_front(on_loop, std::move(failure))); };
    try {
      job->thread = std::async(std::launch::async, [&work = job->work, report] {
        std::string failure;
        try {
          work();
        } catch (const std::bad_alloc&) {
          failure = "there is not enough memory";
        } catch (const std::exception& error) {
          failure = error.what();
        }
        report(std::move(failure));
      });
    } catch (const std::system_error&) {
      report("the system has no thread to spare");
    }
  }
}

void Background::finish(std::list<Job>::iterator job, const std::string& failure) {
  job->done(failure);
  running_.erase(job);
  start_more();
}

}  // namespace planar::app
