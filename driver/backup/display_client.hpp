// One display, for a long job that sends a request and awaits its result, over and over. The job runs on the
// loop, between other users' requests.
#pragma once

#include "driver/fleet/fleet.hpp"
#include "protocol/support/lifetime.hpp"
#include "protocol/support/sequence.hpp"

namespace planar::driver {

class DisplayClient {
 public:
  using Submit = std::function<void(Request)>;
  using Progress = std::function<void(std::size_t done, std::size_t total)>;

  // `sequence` runs the job. `id` is that of a display.
  DisplayClient(Sequence& sequence, const Fleet& fleet, const std::string& id, Submit submit,
                Progress progress);

  // Makes sure that the display is on and identified. From then on the job is for that very unit: once
  // another answers, or a reload has changed the display, each request fails.
  Task<Outcome<void>> identify();
  // These are copies, which outlast a reload.
  const Settings& settings() const { return settings_; }
  const protocol::ProfilePtr& profile() const { return profile_; }
  const Identity& identity() const { return identity_; }

  Task<Outcome<Reading>> get(std::string command);
  Task<Outcome<Reading>> set(std::string command, std::string value);
  void show_progress(std::size_t done, std::size_t total) const { progress_(done, total); }
  // Each request fails from now on, with nothing sent.
  void cancel() { is_cancelled_ = true; }

 private:
  Task<Outcome<Reading>> carry_out(Request::Verb verb, Entry entry);
  Outcome<void> follow_display();

  Sequence& sequence_;
  const Fleet& fleet_;
  Submit submit_;
  Progress progress_;
  Settings settings_;
  protocol::ProfilePtr profile_;
  Identity identity_;
  bool is_bound_ = false;
  bool is_cancelled_ = false;
  Lifetime lifetime_;
};

}  // namespace planar::driver
