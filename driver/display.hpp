// One display. It queues requests, and runs one job at a time: a request, or else what its Poller has to do.
// It owns the parts that those jobs use, and passes news from one part to another. It does no I/O.
#pragma once

#include "driver/automation/directive_desk.hpp"
#include "driver/automation/steward.hpp"
#include "driver/environment.hpp"
#include "driver/line/line_member.hpp"
#include "driver/polling/availability.hpp"
#include "driver/polling/poller.hpp"
#include "driver/request/admission.hpp"
#include "driver/request/request_queue.hpp"

namespace planar::driver {

class Display final : public LineMember, Channel::Listener, Identifier::Listener, DirectiveDesk::Host {
 public:
  // `wake_soon` asks for its line to be advanced, once the work that is under way is done.
  Display(Settings settings, Environment& environment, std::function<void()> wake_soon);
  Display(const Display&) = delete;

  const DisplayState& state() const { return state_; }
  // Why it can't be reached. Empty while it can.
  std::string trouble() const {
    const bool is_lost = channel_.phase() == Phase::offline || state_.unit() == Unit::wrong;
    return is_lost ? channel_.unavailable_error().message : "";
  }
  std::size_t requests_waiting() const { return queue_.size(); }

  // Each request gets exactly one result, perhaps at once. The line must be advanced afterwards.
  void submit(Request request, Time now);
  void cancel_requests(std::string_view reason, Time now);
  void relabel(Settings settings) { state_.relabel(std::move(settings)); }
  void note_move() { state_.note_move(); }
  void recall(const Identity& earlier) { identifier_.recall(earlier); }
  void recall_power(EarlierPower earlier);
  void recall_values(std::string json) { state_.recall_values(std::move(json)); }
  // See Poller. The line must be advanced afterwards.
  void read_the_rest(Time now);
  // After a change through it, the line must be advanced.
  Steward& steward(Time now);
  const Docket* docket() const override { return steward_.docket(); }
  // Whether the gateway is in the middle of giving it what scenes want.
  bool is_being_seen_to() const { return docket() && (step_ || docket()->is_at_work()); }

  Channel& channel() override { return channel_; }
  bool is_serving_request() const override { return current_.has_value(); }
  bool has_request() const override { return current_ || !queue_.empty(); }
  void advance(Time now) override;
  Time deadline() const override;

 private:
  void set_time(Time now);
  void give_up_current(Error error);
  bool is_out_of_reach() const;
  bool is_being_woken_in_vain() const;
  bool start_job();
  void end_job();
  void finish_what_ran(const QueuedRequest& queued);
  bool must_wait_for_power(const QueuedRequest& queued) const;
  void fail_with_its_power_on(const Error& error);
  void mind_docket(Docket& docket);
  void take_steps();
  void step_finished(const Result& result);
  void note_request(const Request& request);
  Admission admit_now(QueuedRequest& queued) const;
  Task<> execute(const Request& request);
  Task<> refuse(const QueuedRequest& queued);
  bool job_must_give_way() const;
  void drop_job();
  void reject(const QueuedRequest& queued, const Error& error);

  std::vector<Error> check(const Request& request) override;
  void enqueue(Request request) override;
  void finish(const QueuedRequest& queued, const Result& result) override;
  bool is_asleep() const override { return is_out_of_reach() && state_.status() == Status::asleep; }

  void write_was_sent(const protocol::Frame& write) override;
  void power_reported(protocol::ByteView bytes) override;
  void link_failure_is(const std::string& cause) override { state_.set_link_failure(cause); }
  void identity_in_doubt(Doubt doubt) override;
  void settings_in_doubt() override { poller_.reread_everything(); }
  void display_replaced() override;
  void unit_accepted(const protocol::Command& command, protocol::ByteView serial) override;

  Environment& environment_;
  DisplayState state_;
  Channel channel_;
  Identifier identifier_;
  Attribution attribution_{channel_};
  Poller poller_;
  Recorder recorder_;
  Reader reader_;
  Steward steward_;
  DirectiveDesk directives_{state_, *this};
  std::unique_ptr<Step> step_;  // that is under way
  Availability availability_;

  RequestQueue queue_;
  std::optional<QueuedRequest> current_;  // empty while the job is the Poller's
  Result result_;
  std::optional<Task<>> job_;
  Time looked_at_ = long_ago;
  bool job_has_written_ = false;
  bool poll_has_its_turn_ = false;
  int requests_since_poll_ = 0;
};

}  // namespace planar::driver
