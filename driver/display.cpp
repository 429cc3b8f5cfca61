#include "driver/display.hpp"

#include <algorithm>

#include "driver/commands/executor.hpp"
#include "driver/request/admission.hpp"

namespace planar::driver {
namespace {

// Requests go ahead of polls, but a poll that is due waits for no more than this many of them.
constexpr int requests_per_poll = 8;

}  // namespace

Display::Display(Settings settings, Environment& environment)
    : statistics_(environment.statistics),
      state_(std::move(settings), environment.observers),
      channel_(state_, statistics_, *this),
      identifier_(state_, channel_, *this),
      poller_(channel_, environment.full_read_permits),
      recorder_(state_, identifier_, poller_, environment.wall_time),
      reader_(channel_, identifier_, recorder_) {}

void Display::submit(Request request, Time now) {
  channel_.set_time(now);
  QueuedRequest queued{std::move(request), now};
  // A display that is on and about to be identified again may turn out to be of another family.
  const bool at_rest = channel_.phase() == Phase::standby || channel_.phase() == Phase::offline;
  const bool family_is_settled = state_.has_family() && (state_.is_identified() || at_rest);
  auto [errors, depend_on_family] = admit(queued, state_, family_is_settled);
  // The family is known in a moment if the display is on, and then the message can give its own values.
  const bool may_soon_know = !at_rest && channel_.phase() != Phase::warming && identifier_.may_try_again() &&
                             queue_.size() < RequestQueue::capacity;
  if (!errors.empty() && !(depend_on_family && may_soon_know)) {
    finish(queued, {{}, std::move(errors)});
    return;
  }
  queued.errors = std::move(errors);

  const bool being_woken = queued.wakes || queue_.has_wake() || (current_ && current_->wakes);
  if (channel_.phase() == Phase::offline && !being_woken) {
    reject(queued, channel_.unavailable_error());
    return;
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

void Display::cancel_requests(std::string_view reason, Time now) {
  channel_.set_time(now);
  drop_job();
  if (const auto current = std::exchange(current_, std::nullopt)) {
    result_.errors.push_back({ErrorCode::cancelled, fmt::format("{} while this was under way", reason)});
    finish(*current, result_);
  }
  while (!queue_.empty())
    reject(queue_.pop(), {ErrorCode::cancelled, fmt::format("{} before this was sent", reason)});
}

void Display::advance(Time now) {
  channel_.set_time(now);
  while (queue_.next_expiry() <= now)
    reject(queue_.pop(), {ErrorCode::expired, "it waited 30 s without being sent"});

  do {
    channel_.wake_if_due();
    if (job_ && (job_->done() || job_must_give_way())) {
      drop_job();
      if (const auto current = std::exchange(current_, std::nullopt))
        finish(*current, std::exchange(result_, {}));
    }
    identifier_.update_confirmation();
    availability_.update(state_, channel_, poller_.has_read_everything());
    poller_.update_permit();
  } while (!job_ && start_job());
}

Time Display::deadline() const {
  const auto even_when_busy =
      std::min({queue_.next_expiry(), channel_.sleeps_until(), availability_.deadline()});
  if (job_ || !poller_.is_enabled()) return even_when_busy;
  return std::min({even_when_busy, poller_.deadline(), poller_.is_untried() ? never : enforcer_.deadline()});
}

bool Display::start_job() {
  if (!correcting_) submit_correction();

  poll_has_its_turn_ = requests_since_poll_ >= requests_per_poll && channel_.phase() != Phase::offline;
  if (queue_.empty() || poll_has_its_turn_) {
    if (auto poll = poller_.next_job(identifier_, reader_)) {
      job_.emplace(std::move(*poll)).start();
      requests_since_poll_ = 0;
      poll_has_its_turn_ = poll_has_its_turn_ && !queue_.empty();
      return true;
    }
  }
  if (queue_.empty()) return false;

  requests_since_poll_ = std::min(requests_since_poll_ + 1, requests_per_poll);
  current_ = queue_.pop();
  job_.emplace(current_->errors.empty() ? execute(current_->request) : refuse(*current_)).start();
  return true;
}

// What `hold` and `sync_clock` want put right goes through the queue, as a user's request does.
void Display::submit_correction() {
  auto entry = enforcer_.correction(channel_, poller_);
  if (!entry) return;
  correcting_ = true;
  const auto on_result = [this](const Result& result) {
    correcting_ = false;
    enforcer_.finished(channel_, result);
  };
  submit({Request::Verb::set_all, {std::move(*entry)}, std::nullopt, on_result}, channel_.now());
}

// The Writer, PowerSwitch and Executor keep no state between requests. They are made for each request, so
// that an idle display spends no memory on them.
Task<> Display::execute(const Request& request) {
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
  if (current_ || channel_.is_in_flight() || queue_.empty() || poll_has_its_turn_) return false;
  return channel_.phase() != Phase::on || !channel_.presence().in_doubt();
}

void Display::drop_job() {
  channel_.forget_waiter();
  reader_.poll_was_dropped();
  job_.reset();
}

void Display::finish(const QueuedRequest& queued, const Result& result) {
  statistics_.count(result, channel_.now() - queued.since);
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
  if (result.errors.empty()) result.errors.push_back(error);
  finish(queued, result);
}

void Display::power_reported(protocol::ByteView bytes) {
  recorder_.record(state_.profile().power(), bytes, Report::if_changed);
}

void Display::identity_in_doubt() {
  identifier_.doubt();
  reader_.forget_partial_read();
}

void Display::display_replaced() {
  reader_.forget_partial_read();
  poller_.plan_for_profile();
}

}  // namespace planar::driver
