// A long piece of work on one display, with the client that awaits it. A client that accepts lines of JSON is
// sent the progress, and then a line with `result` or `error`. Any other gets a response at the end.
#pragma once

#include "app/web/progress_stream.hpp"
#include "driver/backup/display_client.hpp"
#include "driver/fleet/core.hpp"

namespace planar::app {

class Job {
 public:
  // Writes go through the core, and so are put down to `origin`. A job with none only reads.
  Job(driver::Core& core, const std::string& id, std::optional<driver::Origin> origin);

  driver::DisplayClient& display() { return display_; }
  Sequence& sequence() { return sequence_; }
  bool is_running() const { return sequence_.is_running(); }
  bool writes_to(std::string_view id) const { return origin_ && display_.settings().id == id; }
  // Makes an event and a line of the log, since the client may have gone. It does nothing if the job only
  // reads.
  void tell_of_failure(const driver::Error& error) const;

  void start(Task<driver::Outcome<protocol::Json>> work, const HttpRequest& request,
             const ResponderPtr& responder);

 private:
  Task<> run(Task<driver::Outcome<protocol::Json>> work);
  void submit(driver::Request request);
  void show_progress(std::size_t done, std::size_t total);
  void finish(const driver::Outcome<protocol::Json>& outcome);

  driver::Core& core_;
  std::optional<driver::Origin> origin_;
  Sequence sequence_{core_.timers()};
  driver::DisplayClient display_;
  ResponderPtr responder_;
  std::optional<ProgressStream> stream_;
};

}  // namespace planar::app
