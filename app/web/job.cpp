#include "app/web/job.hpp"

#include "protocol/support/log.hpp"

namespace planar::app {

Job::Job(driver::Core& core, const std::string& id, std::optional<driver::Origin> origin)
    : core_(core),
      origin_(std::move(origin)),
      display_(sequence_, core.fleet(), id, std::bind_front(&Job::submit, this),
               std::bind_front(&Job::show_progress, this)) {}

void Job::start(Task<driver::Outcome<protocol::Json>> work, const HttpRequest& request,
                const ResponderPtr& responder) {
  responder_ = responder;
  if (ProgressStream::is_accepted_by(request)) stream_.emplace(request, responder);
  sequence_.start(run(std::move(work)));
}

void Job::tell_of_failure(const driver::Error& error) const {
  const auto* display = core_.fleet().find(display_.settings().id);
  if (!origin_) return;
  log::warning("{}: {}", display_.settings().id, error.message);
  if (display) display->tell(failure_event(display->id(), *origin_, {.errors = {error}}));
}

Task<> Job::run(Task<driver::Outcome<protocol::Json>> work) {
  const auto outcome = co_await work;
  finish(outcome);
}

// A read goes past the core, since a command that the firmware lacks is no failure to tell of.
void Job::submit(driver::Request request) {
  const auto& id = display_.settings().id;
  if (request.verb == driver::Request::Verb::get) {
    core_.fleet().submit(id, std::move(request), core_.timers().now());
    return;
  }
  const auto on_result = [take = std::exchange(request.on_result, {})](
                             std::string_view, const driver::Result& result) { take(result); };
  core_.submit({.source = origin_->source,
                .by = origin_->by,
                .id = id,
                .parsed = {std::move(request)},
                .on_result = on_result});
}

void Job::show_progress(std::size_t done, std::size_t total) {
  if (!stream_) return;
  if (!stream_->has_lost_client()) {
    stream_->send({{"done", done}, {"total", total}});
  } else if (!origin_ || origin_->source == driver::Source::cli) {
    // Ctrl-C stops a restore. Closing a page does not, since that would leave it half done unnoticed.
    display_.cancel();
  }
}

void Job::finish(const driver::Outcome<protocol::Json>& outcome) {
  const auto responder = std::exchange(responder_, nullptr);
  const auto error =
      outcome ? protocol::Json{}
              : protocol::Json{{"code", name_of(outcome.error().code)}, {"message", outcome.error().message}};
  if (!stream_) {
    const bool is_callers_fault = !outcome && outcome.error().code == driver::ErrorCode::invalid_request;
    responder->respond({outcome            ? 200U
                        : is_callers_fault ? 400U
                                           : 409U,
                        "application/json", protocol::to_text(outcome.value_or(error), 2) + '\n'});
  } else {
    stream_->end_with({{outcome ? "result" : "error", outcome.value_or(error)}});
  }
}

}  // namespace planar::app
