// One display. It takes requests, picks its next job, and offers that job's exchanges to its line.
// It does no I/O, and is told the time.
#pragma once

#include "driver/context.hpp"
#include "driver/exchange/task.hpp"
#include "driver/polling/enforcer.hpp"
#include "driver/request/request_queue.hpp"
#include "protocol/support/fault_log.hpp"

namespace planar::driver {

class Display {
 public:
  // How much an exchange deserves a line that is shared.
  enum class Urgency { likely_silent, poll, request };

  Display(Settings settings, Environment& environment) : context_(std::move(settings), environment) {}
  Display(const Display&) = delete;

  const DisplayState& state() const { return context_.state; }
  std::size_t requests_waiting() const { return queue_.size(); }

  // Each request gets exactly one result, perhaps at once. The line must be advanced afterwards.
  void submit(Request request, Time now);
  void cancel_requests(std::string_view reason, Time now);
  void recall(const Identity& earlier);

  // The line calls advance() after every event, and at deadline().
  void advance(Time now);
  Time deadline() const;

  const Wire& wire() const { return context_.wire; }
  Urgency urgency() const;
  void sending() { in_flight_ = true; }
  void complete(Answer answer, Time now);

  void link_failed(const std::string& cause, bool was_open);
  // It may be another display that answers next.
  void lose_track();
  void set_sharing(Sharing sharing) { context_.sharing = sharing; }
  bool is_answering() const {
    return context_.presence.answering() == true && !context_.presence.power_went_unanswered();
  }
  bool is_offline() const { return context_.presence.answering() == false; }

 private:
  void finish(const Waiting& waiting, const Result& result);
  void reject(const Waiting& waiting, const Error& error);
  bool start_job();
  bool start_background_job();
  void run(Task<> job);
  void drop_job();
  bool gives_way() const;
  bool polls_power_only() const;
  bool is_untried() const;
  void update_permit();
  void update_availability();

  Context context_;
  BulkPermit permit_{context_.environment.bulk_permits, std::hash<std::string>{}(context_.state.id())};
  RequestQueue queue_;
  Keeper keeper_;
  log::FaultLog absence_log_;
  std::optional<Waiting> current_;  // empty while the job is a background one
  Result result_;
  std::optional<Task<>> job_;
  bool in_flight_ = false;
  bool correcting_ = false;
  bool poll_has_its_turn_ = false;
  int requests_since_poll_ = 0;
  Time search_at_ = long_ago;
  Time online_at_ = never;
};

}  // namespace planar::driver
