#include "driver/display.hpp"

#include <algorithm>

#include "driver/commands/executor.hpp"
#include "driver/request/scene_values.hpp"

namespace planar::driver {
namespace {

// Requests go ahead of polls, but a poll that is due waits for no more than this many of them.
constexpr int requests_per_poll = 8;
constexpr Duration longest_pause = 15s;

bool is_at_rest(const Channel& channel) {
  return channel.phase() == Phase::standby || channel.phase() == Phase::offline;
}

bool is_by_the_steward(const Request& request) { return request.origin.source >= Source::hold; }

bool is_a_persons_write(const Request& request) {
  return request.verb != Request::Verb::get && !is_by_the_steward(request);
}

}  // namespace

Display::Display(Settings settings, Environment& environment, std::function<void()> wake_soon)
    : environment_(environment),
      state_(std::move(settings), environment.observers),
      channel_(state_, environment.statistics, *this),
      identifier_(state_, channel_, *this),
      poller_(channel_, environment, environment.read_permits, std::move(wake_soon)),
      recorder_(state_, identifier_, attribution_, poller_, environment.wall_time),
      reader_(channel_, identifier_, recorder_),
      steward_(state_, channel_, poller_, environment) {}

void Display::submit(Request request, Time now) {
  set_time(now);
  if (has_directives(request, state_.profile())) {
    directives_.take({std::move(request), now}, steward_.edit_docket(), environment_.trusts_clock);
  } else {
    enqueue(std::move(request));
  }
}

Steward& Display::steward(Time now) {
  set_time(now);
  return steward_;
}

void Display::read_the_rest(Time now) {
  set_time(now);
  poller_.read_the_rest();
}

std::vector<Error> Display::check(const Request& request) {
  QueuedRequest queued{request};
  return admit_now(queued).errors;
}

Admission Display::admit_now(QueuedRequest& queued) const {
  if (const auto* docket = steward_.docket()) queued.request.overriding = docket->overriding();
  // A display that is on and about to be identified again may turn out to be of another family.
  return admit(queued, state_, state_.has_family() && (state_.is_identified() || is_at_rest(channel_)));
}

void Display::enqueue(Request request) {
  QueuedRequest queued{std::move(request), channel_.now()};
  auto [errors, depend_on_family] = admit_now(queued);
  // The family is known in a moment if the display is on, and then the message can give its own values.
  const bool may_soon_know = !is_at_rest(channel_) && channel_.phase() != Phase::warming &&
                             identifier_.may_try_again() && queue_.size() < RequestQueue::capacity;
  if (!errors.empty() && !(depend_on_family && may_soon_know)) {
    finish(queued, {{}, std::move(errors)});
    return;
  }
  queued.errors = std::move(errors);
  if (queued.errors.empty()) note_request(queued.request);

  if (state_.unit() == Unit::wrong) {
    reject(queued, channel_.unavailable_error());
    return;
  }
  if ((is_out_of_reach() || is_being_woken_in_vain()) && !queued.wakes) {
    queued.found_off = state_.is_known_off() && queued.needs_power() && poller_.is_enabled();
    if (!queued.found_off) {
      reject(queued, channel_.unavailable_error());
      return;
    }
  }
  if (const auto older = queue_.take_superseded_by(queued))
    reject(*older, {ErrorCode::superseded, "a newer value replaced it before it was sent"});
  if (queue_.size() == RequestQueue::capacity) {
    reject(queued,
           {ErrorCode::busy, fmt::format("{} requests were already waiting", RequestQueue::capacity)});
    return;
  }
  queue_.push(std::move(queued));
}

void Display::note_request(const Request& request) {
  auto* docket = steward_.edit_docket();
  if (!docket || !is_a_persons_write(request)) return;
  for (const auto& entry : request.entries) docket->requested(entry.command);
  if (!request.scene) return;
  for (const auto& setting : request.scene->settings) {
    const bool is_left_out = state_.has_family() && !value_on(state_.profile(), setting, state_.settings());
    if (setting.code != protocol::power_code && !is_left_out) docket->requested(setting.code);
  }
}

void Display::cancel_requests(std::string_view reason, Time now) {
  set_time(now);
  give_up_current({ErrorCode::cancelled, fmt::format("{} while this was under way", reason)});
  while (!queue_.empty())
    reject(queue_.pop(), {ErrorCode::cancelled, fmt::format("{} before this was sent", reason)});
  directives_.answer_until(never);
}

void Display::recall_power(EarlierPower earlier) {
  state_.recall_power(earlier);
  availability_.update(state_, channel_, poller_.has_read_everything(), nullptr);
}

void Display::advance(Time now) {
  set_time(now);
  while (const auto expired = queue_.take_expired(now)) reject(*expired, expiry());
  // These need no exchange, so they don't wait for the read that is searching for the display.
  while (queue_.has_waited_in_vain(now) && is_out_of_reach())
    reject(queue_.pop(), channel_.unavailable_error());

  do {
    channel_.wake_if_due();
    if (auto* docket = steward_.busy_docket()) mind_docket(*docket);
    if (job_ && (job_->done() || job_must_give_way())) end_job();
    identifier_.update_confirmation();
    poller_.update_permit();
    state_.set_awaits_identity(poller_.is_kept_from_identity());
    availability_.update(state_, channel_, poller_.has_read_everything(), &attribution_);
    if (!state_.earlier_values().empty() && poller_.has_read_everything() && state_.has_been_read())
      state_.forget_earlier_values();
  } while (!job_ && start_job());
  if (directives_.has_waiting()) directives_.answer_until(is_being_seen_to() ? now : never);
}

// News doesn't wait for a poll to end, since a search for a silent display is a long one.
void Display::mind_docket(Docket& docket) {
  docket.advance();
  if (current_ && is_by_the_steward(current_->request) && !job_->done() && !channel_.is_in_flight() &&
      (docket.is_stale(*step_) || (!job_has_written_ && !docket.wants(*step_))))
    give_up_current({ErrorCode::cancelled, "it is no longer wanted of this unit"});
  if (job_ && !current_ && docket.has_news()) take_steps();
}

Time Display::deadline() const {
  const auto held_until = queue_.held_until();
  const auto* docket = steward_.busy_docket();
  const auto even_when_busy =
      std::min({queue_.next_expiry(), held_until > channel_.now() ? held_until : never,
                channel_.sleeps_until(), availability_.deadline(), poller_.permit_deadline(),
                directives_.deadline(), docket ? docket->deadline() : never});
  if (job_ || !poller_.is_enabled() || poller_.is_untried()) return even_when_busy;
  return std::min({even_when_busy, poller_.deadline(), step_ ? never : steward_.deadline()});
}

// A display with a request under way is advanced at least once in each time-out. A longer gap means that the
// whole program stood still, and the rest of that request would now come late.
void Display::set_time(Time now) {
  const bool stood_still =
      now - looked_at_ > state_.settings().timeout + state_.settings().gap + longest_pause;
  channel_.set_time(looked_at_ = now);
  if (stood_still && current_ && current_->expires_at() <= now && !job_->done())
    give_up_current({ErrorCode::expired, "the gateway stood still while this was under way"});
}

void Display::give_up_current(Error error) {
  drop_job();
  const auto current = std::exchange(current_, std::nullopt);
  if (!current) return;
  result_.errors.push_back(std::move(error));
  finish_what_ran(*current);
}

bool Display::is_out_of_reach() const {
  return channel_.phase() == Phase::offline && !queue_.has_wake() && !(current_ && current_->wakes);
}

// Each such try takes half a minute, for which no request should have to wait.
bool Display::is_being_woken_in_vain() const {
  return step_ && step_->has_failed_before && current_ && is_by_the_steward(current_->request) &&
         channel_.presence().answering() == false && !queue_.has_wake();
}

bool Display::start_job() {
  take_steps();

  const bool has_request = queue_.is_ready(channel_.now());
  poll_has_its_turn_ = requests_since_poll_ >= requests_per_poll && channel_.phase() != Phase::offline;
  if (!has_request || poll_has_its_turn_) {
    if (auto poll = poller_.next_job(identifier_, reader_)) {
      job_.emplace(std::move(*poll)).start();
      requests_since_poll_ = 0;
      poll_has_its_turn_ = poll_has_its_turn_ && has_request;
      return true;
    }
  }
  if (!has_request) return false;

  requests_since_poll_ = std::min(requests_since_poll_ + 1, requests_per_poll);
  current_ = queue_.take_next();
  job_has_written_ = false;
  job_.emplace(current_->errors.empty() ? execute(current_->request) : refuse(*current_)).start();
  return true;
}

void Display::end_job() {
  drop_job();
  auto current = std::exchange(current_, std::nullopt);
  if (!current) return;
  if (must_wait_for_power(*current)) {
    result_ = {};
    current->found_off = true;
    queue_.put_back(std::move(*current));
  } else if (current->is_early_power_on) {
    if (const auto result = std::exchange(result_, {}); !result.ok())
      fail_with_its_power_on(result.errors.front());
  } else {
    finish_what_ran(*current);
  }
}

void Display::finish_what_ran(const QueuedRequest& queued) {
  const auto result = std::exchange(result_, {});
  if (auto* docket = steward_.edit_docket(); docket && is_a_persons_write(queued.request)) {
    for (const auto& reading : result.values) docket->written_on_request(reading.command);
  }
  finish(queued, result);
}

// A display that is not polled has one user, on the command line, so no power-on can come.
bool Display::must_wait_for_power(const QueuedRequest& queued) const {
  const auto is_for_being_off = [&](const Error& error) {
    // Just after a start, it is not yet known whether a silent display is off. A power-on suggests so.
    return error.code == ErrorCode::standby ||
           (error.code == ErrorCode::offline && (state_.is_known_off() || queue_.has_wake()));
  };
  // A display that went off in mid-request may have taken a write first, and a step must not be made twice.
  const bool may_repeat = queued.is_plain || !job_has_written_;
  return !result_.ok() && result_.values.empty() && std::ranges::all_of(result_.errors, is_for_being_off) &&
         !queued.found_off && queued.needs_power() && may_repeat && poller_.is_enabled();
}

void Display::fail_with_its_power_on(const Error& error) {
  const auto queued = queue_.take_owner_of_early_power_on();
  if (!queued) return;
  Result result{.errors = {error}};
  const auto unavailable = channel_.unavailable_error();
  for (const auto& entry : queued->request.entries) {
    if (entry.command != error.command)
      result.errors.push_back({unavailable.code, unavailable.message, entry.command});
  }
  finish(*queued, result);
}

// What the steward wants goes through the queue, as a user's request does.
void Display::take_steps() {
  while (!step_) {
    auto step = steward_.next();
    if (!step) return;
    step_ = std::make_unique<Step>(std::move(*step));
    auto request = step_->request();
    request.on_result = std::bind_front(&Display::step_finished, this);
    enqueue(std::move(request));
  }
}

void Display::step_finished(const Result& result) {
  const auto step = std::exchange(step_, nullptr);
  if (steward_.finished(*step, result)) state_.tell(failure_event(state_.id(), step->wish.origin, result));
  if (!step->is_read() && step->wish.origin.source != Source::clock) directives_.note_write(result);
}

// The Writer, PowerSwitch and Executor keep no state between requests. They are made for each request, so
// that an idle display spends no memory on them.
Task<> Display::execute(const Request& request) {
  identifier_.mind_pin(request.verb == Request::Verb::get ? UnitCheck::Work::read : UnitCheck::Work::write);
  Writer writer(channel_, identifier_, reader_, recorder_, poller_);
  PowerSwitch power(channel_, identifier_, recorder_);
  Executor executor(state_, identifier_, reader_, writer, power, result_);
  co_await executor.execute(request);
}

Task<> Display::refuse(const QueuedRequest& queued) {
  const auto identified = co_await identifier_.await_identified();
  const auto plan = plan_request(queued.request, state_.profile(), state_.settings());
  result_.errors = identified && !plan ? plan.error() : queued.errors;
}

// The Poller's jobs only read, so one can be dropped between two exchanges to let a request by. The exception
// is a job that is finding out why a read went unanswered, since the request would have to do that first too.
bool Display::job_must_give_way() const {
  if (current_ || channel_.is_in_flight() || !queue_.is_ready(channel_.now()) || poll_has_its_turn_)
    return false;
  return channel_.phase() != Phase::on || !channel_.presence().in_doubt();
}

void Display::drop_job() {
  channel_.forget_waiter();
  reader_.poll_was_dropped();
  job_.reset();
}

void Display::finish(const QueuedRequest& queued, const Result& result) {
  if (queued.is_early_power_on) return;
  environment_.statistics.count(result, channel_.now() - queued.since);
  if (queued.request.on_result) queued.request.on_result(result);
}

void Display::reject(const QueuedRequest& queued, const Error& error) {
  if (!queued.errors.empty()) {
    finish(queued, {{}, queued.errors});
    return;
  }
  Result result;
  for (const auto& entry : queued.request.entries)
    result.errors.push_back({error.code, error.message, entry.command});
  if (queued.request.scene) result.errors.push_back({error.code, error.message, std::string(scene_command)});
  if (result.errors.empty()) result.errors.push_back(error);
  finish(queued, result);
}

void Display::write_was_sent(const protocol::Frame& write) {
  job_has_written_ = true;
  if (current_) attribution_.note_write(write, current_->request.origin);
}

void Display::power_reported(protocol::ByteView bytes) {
  recorder_.record(state_.profile().power(), bytes, Report::if_changed);
}

void Display::identity_in_doubt(Doubt doubt) {
  identifier_.doubt(doubt);
  reader_.forget_partial_read();
}

void Display::display_replaced() {
  reader_.forget_partial_read();
  attribution_.forget_settings();
  poller_.plan_anew();
  if (auto* docket = steward_.edit_docket()) docket->display_replaced();
}

// The ON that a pinned display gave before this was held back. And its settings may have changed while
// another unit answered.
void Display::unit_accepted(const protocol::Command& command, protocol::ByteView serial) {
  if (state_.has_family()) recorder_.record(command, serial, Report::if_changed);
  if (!state_.settings().is_pinned()) return;
  power_reported(protocol::switch_bytes(state_.profile().power(), true));
  if (state_.online() == false) poller_.reread_everything();
}

}  // namespace planar::driver
