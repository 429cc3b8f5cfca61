#include "app/web/progress_stream.hpp"

namespace planar::app {
namespace {

constexpr std::string_view event_stream = "text/event-stream";

}  // namespace

struct ProgressStream::Lines {
  std::string waiting;
  bool has_ended = false;
};

bool ProgressStream::is_accepted_by(const HttpRequest& request) {
  return request.header("accept") == json_lines || request.header("accept") == event_stream;
}

ProgressStream::ProgressStream(const HttpRequest& request, ResponderPtr responder)
    : sends_events_(request.header("accept") == event_stream), responder_(std::move(responder)) {
  const auto lines = std::make_shared<Lines>();
  lines_ = lines;
  const auto more = [lines] {
    return lines->has_ended && lines->waiting.empty() ? std::nullopt
                                                      : std::optional{std::exchange(lines->waiting, {})};
  };
  responder_->respond({.content_type = std::string(request.header("accept")), .more = more});
}

void ProgressStream::send(const protocol::Json& line) {
  const auto lines = lines_.lock();
  if (!lines) return;
  lines->waiting =
      sends_events_ ? "data: " + protocol::to_text(line) + "\n\n" : protocol::to_text(line) + '\n';
  responder_->wake();
}

void ProgressStream::end_with(const protocol::Json& line) {
  if (const auto lines = lines_.lock()) lines->has_ended = true;
  send(line);
  responder_.reset();
}

}  // namespace planar::app
