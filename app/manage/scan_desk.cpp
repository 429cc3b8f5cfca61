#include "app/manage/scan_desk.hpp"

#include <mutex>

#include "app/web/progress_stream.hpp"

namespace planar::app {
namespace {

constexpr Duration between_reports = 200ms;
constexpr std::size_t most_scans_waiting = 8;

}  // namespace

// All that the loop and the scan's threads share.
struct ScanDesk::Progress {
  std::atomic<bool> is_cancelled = false;
  std::mutex mutex;
  std::string_view stage;
  std::size_t done = 0;
  std::size_t total = 0;
};

struct ScanDesk::Scan {
  HttpRequest request;
  ResponderPtr responder;
  std::shared_ptr<Progress> progress = std::make_shared<Progress>();
  std::optional<ProgressStream> stream{};
};

ScanDesk::~ScanDesk() {
  if (scan_) scan_->progress->is_cancelled = true;
}

void ScanDesk::start(std::shared_ptr<Finder> finder, protocol::Json body, const HttpRequest& request,
                     const ResponderPtr& responder) {
  if (scan_ && scan_->stream && scan_->stream->has_lost_client()) cancel();
  if (scan_ || scans_.size() >= most_scans_waiting) {
    responder->respond(error_response(409, "a scan is under way; wait for it, or cancel it"));
    return;
  }
  scan_ = std::make_shared<Scan>(Scan{request, responder});
  const auto work = [finder = std::move(finder), body = std::move(body),
                     progress = scan_->progress]() -> Expected<HttpResponse> {
    return finder->scan(body, [&](std::string_view stage, std::size_t done, std::size_t total) {
      if (progress->is_cancelled) throw std::runtime_error("cancelled");
      const std::scoped_lock lock(progress->mutex);
      std::tie(progress->stage, progress->done, progress->total) = std::tie(stage, done, total);
    });
  };
  scans_.add(work, [this, scan = std::weak_ptr(scan_)](Expected<HttpResponse> response) {
    if (!scan.expired()) finish(response ? std::move(*response) : error_response(503, response.error()));
  });
  tick_.set_in(between_reports);
}

bool ScanDesk::cancel() {
  if (!scan_) return false;
  scan_->progress->is_cancelled = true;
  finish(error_response(409, "the scan was cancelled"));
  return true;
}

// The stream begins with the first report, since until then the scan may still be refused.
void ScanDesk::show_progress() {
  auto& [request, responder, progress, stream] = *scan_;
  if (stream && stream->has_lost_client()) {
    cancel();
    return;
  }
  tick_.set_in(between_reports);
  const std::scoped_lock lock(progress->mutex);
  if (progress->stage.empty() || !ProgressStream::is_accepted_by(request)) return;
  if (!stream) stream.emplace(request, responder);
  stream->send({{"stage", progress->stage}, {"done", progress->done}, {"total", progress->total}});
}

void ScanDesk::finish(HttpResponse response) {
  tick_.cancel();
  auto& [request, responder, progress, stream] = *scan_;
  if (!stream && response.status == 200 && ProgressStream::is_accepted_by(request))
    stream.emplace(request, responder);
  if (stream) {
    stream->end_with({{response.status == 200 ? "result" : "error", protocol::Json::parse(response.body)}});
  } else {
    responder->respond(std::move(response));
  }
  scan_.reset();
}

}  // namespace planar::app
