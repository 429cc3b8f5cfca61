#include "driver/display.hpp"

#include <algorithm>

#include "driver/commands/executor.hpp"
#include "driver/commands/identifier.hpp"
#include "driver/exchange/query.hpp"
#include "driver/request/admission.hpp"

namespace planar::driver {
namespace {

// Users go first, but a poll that is due waits for no more requests than this.
constexpr int requests_per_poll = 8;
constexpr std::size_t most_reads_without_permit = 16;
constexpr Duration pause_between_searches = 1s;
// A display is announced once its settings are read, so that nobody is shown stale ones, or after this.
constexpr Duration longest_first_read = 1500ms;

Task<> search(Context& context, Time& next_at) {
  co_await read_power(context);
  next_at = context.now + (context.hunt.between_rounds() ? pause_between_searches : Duration{});
}

Task<> get_acquainted(Context& context) { (void)co_await await_identified(context); }

}  // namespace

void Display::submit(Request request, Time now) {
  context_.now = now;
  Waiting waiting{std::move(request), now};
  if (auto errors = admit(waiting, context_); !errors.empty()) {
    finish(waiting, {{}, std::move(errors)});
    return;
  }
  const bool being_woken = waiting.wakes || queue_.has_wake() || (current_ && current_->wakes);
  if (context_.presence.phase() == Phase::offline && !being_woken) {
    reject(waiting, absence(context_));
    return;
  }
  if (const auto older = queue_.take_superseded_by(waiting)) {
    reject(*older, {ErrorCode::superseded, "a newer value replaced it before it was sent"});
  }
  if (queue_.size() == RequestQueue::capacity) {
    reject(waiting,
           {ErrorCode::busy, fmt::format("{} requests were already waiting", RequestQueue::capacity)});
    return;
  }
  queue_.push(std::move(waiting));
}

void Display::cancel_requests(std::string_view reason, Time now) {
  context_.now = now;
  drop_job();
  if (const auto current = std::exchange(current_, std::nullopt)) {
    result_.errors.push_back({ErrorCode::cancelled, fmt::format("{} while this was under way", reason)});
    finish(*current, result_);
  }
  while (!queue_.empty())
    reject(queue_.pop(), {ErrorCode::cancelled, fmt::format("{} before this was sent", reason)});
}

void Display::recall(const Identity& earlier) { driver::recall(context_, earlier); }

void Display::advance(Time now) {
  context_.now = now;
  while (queue_.next_expiry() <= now)
    reject(queue_.pop(), {ErrorCode::expired, "it waited 30 s without being sent"});
  do {
    if (context_.wire.wake_at() <= now) context_.wire.resume();
    if (job_ && (job_->done() || gives_way())) {
      drop_job();
      if (const auto current = std::exchange(current_, std::nullopt))
        finish(*current, std::exchange(result_, {}));
    }
    update_availability();
    update_permit();
  } while (!job_ && start_job());
}

Time Display::deadline() const {
  const auto always = std::min({queue_.next_expiry(), context_.wire.wake_at(), online_at_});
  if (job_ || context_.settings().poll == Duration{}) return always;
  if (is_untried()) return std::min(always, permit_.next_ask());
  const auto idle = std::min(always, keeper_.deadline());
  if (context_.presence.phase() == Phase::offline) return std::min(idle, search_at_);
  return std::min(idle, context_.polls.next_due(polls_power_only()));
}

Display::Urgency Display::urgency() const {
  const bool writes = context_.wire.wanted()->request.type == protocol::FrameType::write;
  const bool known_alive =
      context_.presence.phase() == Phase::on || context_.presence.phase() == Phase::standby;
  if (current_ && (writes || known_alive)) return Urgency::request;
  const bool silent =
      known_alive ? context_.presence.power_went_unanswered() : context_.presence.silences() > 0;
  return silent ? Urgency::likely_silent : Urgency::poll;
}

void Display::complete(Answer answer, Time now) {
  context_.now = now;
  in_flight_ = false;
  if (answer.answered() || answer.status == Answer::Status::silent) context_.link_trouble.clear();
  if (context_.wire.wanted()) context_.wire.resume(std::move(answer));
}

void Display::link_failed(const std::string& cause, bool was_open) {
  context_.link_trouble = cause;
  if (!was_open) context_.presence.line_unreachable();
}

void Display::lose_track() {
  context_.presence.line_broke();
  context_.lose_track();
  context_.polls.refresh_all();
  context_.power_was_sent = false;
}

void Display::finish(const Waiting& waiting, const Result& result) {
  context_.environment.statistics.count(result, context_.now - waiting.since);
  if (waiting.request.on_result) waiting.request.on_result(result);
}

void Display::reject(const Waiting& waiting, const Error& error) {
  Result result;
  for (const auto& entry : waiting.request.entries)
    result.errors.push_back({error.code, error.message, entry.command});
  if (result.errors.empty()) result.errors.push_back(error);
  finish(waiting, result);
}

bool Display::start_job() {
  if (!correcting_) {
    if (auto entry = keeper_.correction(context_)) {
      correcting_ = true;
      const auto on_result = [this](const Result& result) {
        correcting_ = false;
        keeper_.finished(context_, result);
      };
      submit({Request::Verb::set_all, {std::move(*entry)}, std::nullopt, on_result}, context_.now);
    }
  }
  poll_has_its_turn_ =
      requests_since_poll_ >= requests_per_poll && context_.presence.phase() != Phase::offline;
  if ((queue_.empty() || poll_has_its_turn_) && start_background_job()) return true;
  if (queue_.empty()) return false;
  requests_since_poll_ = std::min(requests_since_poll_ + 1, requests_per_poll);
  current_ = queue_.pop();
  run(execute(context_, current_->request, result_));
  return true;
}

bool Display::start_background_job() {
  if (context_.settings().poll == Duration{} || (is_untried() && !permit_.is_granted())) return false;
  const auto phase = context_.presence.phase();
  if (phase == Phase::offline) {
    if (context_.now < search_at_) return false;
    run(search(context_, search_at_));
  } else if (phase == Phase::unknown || phase == Phase::warming || context_.presence.in_doubt()) {
    run(settle(context_));
  } else if (phase == Phase::on && !context_.verified && context_.now >= context_.identify_after) {
    run(get_acquainted(context_));
  } else if (const auto item = context_.polls.due(context_.now, polls_power_only())) {
    run(poll(context_, *item));
  } else {
    return false;
  }
  requests_since_poll_ = 0;
  poll_has_its_turn_ = poll_has_its_turn_ && !queue_.empty();
  return true;
}

void Display::run(Task<> job) { job_.emplace(std::move(job)).start(); }

void Display::drop_job() {
  context_.wire = {};
  context_.trail.pause();
  job_.reset();
}

// A background job only reads, so it can be dropped between two exchanges and started again later. But one
// that is finding out why a read went unanswered does what a request would have to do first anyway.
bool Display::gives_way() const {
  if (current_ || in_flight_) return false;
  if (!queue_.empty() && !poll_has_its_turn_)
    return context_.presence.phase() != Phase::on || !context_.presence.in_doubt();
  return false;
}

bool Display::polls_power_only() const {
  return context_.presence.phase() != Phase::on || !context_.verified;
}

bool Display::is_untried() const {
  return context_.presence.phase() == Phase::unknown && context_.presence.silences() == 0;
}

// Requests need no permit. Nor does the fast poll, once the display has been tried.
void Display::update_permit() {
  if (context_.settings().poll == Duration{}) return;
  const auto phase = context_.presence.phase();
  const bool has_much_to_read = context_.polls.stale_count() > most_reads_without_permit;
  permit_.expire(context_.now);
  if (is_untried() || (has_much_to_read && !polls_power_only())) {
    permit_.ask(context_.now);
    if (!permit_.is_granted()) context_.polls.delay_refresh(permit_.next_ask());
    return;
  }
  const bool about_to_read = (phase == Phase::warming || (phase == Phase::on && !context_.verified)) &&
                             context_.presence.silences() == 0;
  if (!about_to_read) permit_.give_back();
}

void Display::update_availability() {
  const auto answering = context_.presence.answering();
  if (answering == false)
    absence_log_.failed(fmt::format("{}: {}", state().id(), absence(context_).message), context_.now);
  if (answering != true || state().online() == true) {
    online_at_ = never;
    if (answering == false) context_.state.set_online(false);
    return;
  }
  online_at_ = std::min(online_at_, context_.now + longest_first_read);
  const bool all_read =
      context_.presence.phase() == Phase::standby || (context_.verified && context_.polls.stale_count() == 0);
  if (!all_read && context_.now < online_at_) return;
  online_at_ = never;
  absence_log_.recovered(fmt::format("{}: the display answers again", state().id()));
  context_.state.set_online(true);
}

}  // namespace planar::driver
