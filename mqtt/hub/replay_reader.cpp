#include "mqtt/hub/replay_reader.hpp"

#include <ranges>

#include "mqtt/client/advice.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration late_after = 1s;
constexpr Duration least_patience = 1s;
constexpr Duration lost_after = 15s;
constexpr Duration timed_replay = 400ms;
constexpr Duration pause_after_a_wildcard = 100ms;
constexpr Duration between_rechecks = 30s;
// An incoming request has to wait behind any replay, so on a slow link each round asks for few bytes.
constexpr std::size_t fewest_bytes_in_a_round = std::size_t{64} * 1024;
constexpr std::size_t most_bytes_in_a_round = std::size_t{1} << 20U;
constexpr Duration quick_round = 500ms;

}  // namespace

ReplayReader::ReplayReader(Connection& connection, TimerQueue& timers, Problems& problems,
                           std::string bookmark, std::string token)
    : connection_(connection),
      timers_(timers),
      problems_(problems),
      bookmark_(std::move(bookmark)),
      token_(std::move(token) + ' '),
      patience_(least_patience),
      bytes_in_a_round_(fewest_bytes_in_a_round) {}

void ReplayReader::ask(Ask ask, Priority priority) {
  if (!connection_.is_connected()) return;
  queues_.at(static_cast<std::size_t>(priority)).push_back(std::move(ask));
  if (!round_ && !next_round_.is_set()) next_round_.set_soon();
}

void ReplayReader::disconnected() {
  queues_ = {};
  if (round_ && round_->is_wide()) may_widen_ = false;
  width_ = topics_in_a_round;
  round_.reset();
  mode_ = Mode::by_bookmark;
  unanswered_since_ = never;
  bytes_in_a_round_ = fewest_bytes_in_a_round;
  for (auto* timer : {&next_round_, &wait_, &finish_, &late_, &recheck_}) timer->cancel();
}

bool ReplayReader::take(const Message& message) {
  if (message.topic != bookmark_ || !message.retained || !message.payload.starts_with(token_)) return false;
  if (mode_ == Mode::by_time) return true;
  const auto now = timers_.now();
  if (std::exchange(mode_, Mode::by_bookmark) == Mode::not_waiting) {
    patience_ = std::clamp<Duration>(2 * (now - std::min(unanswered_since_, now)), least_patience, 2min);
  }
  problems_.resolve(problem::not_retained);
  unanswered_since_ = never;
  const int number = text::whole_number(message.payload.substr(token_.size())).value_or(0);
  if (!round_ || number < round_->first_bookmark || finish_.is_set()) return true;

  const auto took = now - round_->began;
  patience_ = std::max(least_patience, 2 * took);
  bytes_in_a_round_ = std::clamp(took < quick_round ? bytes_in_a_round_ * 2 : bytes_in_a_round_ / 2,
                                 fewest_bytes_in_a_round, most_bytes_in_a_round);
  if (may_widen_)
    width_ =
        std::clamp(took < quick_round ? width_ * 2 : width_ / 2, topics_in_a_round, topics_in_a_wide_round);
  // The round was repeated, and a broker that reads its store late answers each repeat with the newest
  // bookmark. The next round waits for those answers, so that it doesn't take one for its own.
  if (number > round_->first_bookmark) next_round_.set(now + (round_->last_asked - round_->began));
  ++bookmarks_;  // so that this round's pending callbacks do nothing
  wait_.cancel();
  late_.cancel();
  finish_.set_in(round_->pause);
  return true;
}

void ReplayReader::note_replay() {
  if (finish_.is_set()) finish_.set_in(std::max(round_->pause, pause_before_unsubscribing));
}

bool ReplayReader::take_refusal(const Attempt& attempt) {
  if (round_ && round_->is_wide() &&
      (attempt.topic == bookmark_ || std::ranges::count(round_->filters, attempt.topic) > 0)) {
    narrow();
    return true;
  }
  if (attempt.topic == bookmark_) stop_waiting();
  if (round_) round_->refused_kinds.insert(attempt.kind);
  return false;
}

void ReplayReader::narrow() {
  round_->was_too_wide = true;
  may_widen_ = false;
  width_ = topics_in_a_round;
}

void ReplayReader::go_by_time() {
  mode_ = Mode::by_time;
  problems_.resolve(problem::not_retained);
  if (wait_.is_set()) wait_.set_soon();
}

void ReplayReader::stop_waiting() {
  mode_ = Mode::not_waiting;
  if (wait_.is_set()) wait_.set_soon();
}

void ReplayReader::begin_round() {
  Round round{.first_bookmark = bookmarks_ + 1, .began = timers_.now(), .wait = patience_};
  const bool is_awaited = !queues_.front().empty();
  std::size_t bytes = 0;
  for (auto& queue : queues_) {
    for (; !queue.empty(); queue.pop_front()) {
      auto& ask = queue.front();
      const bool fits = round.filters.size() + ask.filters.size() <= width_ &&
                        bytes + ask.expected_bytes <= bytes_in_a_round_;
      if (!fits && !round.asks.empty()) break;
      bytes += ask.expected_bytes;
      round.filters.insert(round.filters.end(), ask.filters.begin(), ask.filters.end());
      round.asks.push_back(std::move(ask));
    }
  }
  if (round.asks.empty()) return;
  // A wildcard's replay is long, and the bookmark's may overtake it.
  const auto is_wildcard = [](const std::string& filter) { return filter.ends_with('+'); };
  round.pause = std::ranges::any_of(round.filters, is_wildcard) ? pause_after_a_wildcard
                : is_awaited                                    ? pause_before_unsubscribing / 5
                                                                : pause_before_unsubscribing;
  round_ = std::move(round);
  // The last round left the bookmark subscribed, in case its replay was very late.
  connection_.unsubscribe({bookmark_});
  subscribe();
}

void ReplayReader::subscribe() {
  round_->last_asked = timers_.now();
  connection_.subscribe_briefly(round_->filters);
  const int number = ++bookmarks_;
  const auto if_still_wanted = [this, number](auto action) {
    return [this, number, action] {
      if (round_ && number == bookmarks_) action();
    };
  };
  const auto wait = if_still_wanted([this] { start_waiting(); });
  if (mode_ == Mode::by_time) {
    connection_.sync(wait);
    return;
  }
  connection_.send(retained_message(bookmark_, token_ + std::to_string(number)),
                   if_still_wanted([this, wait] {
                     connection_.subscribe_briefly({bookmark_});
                     connection_.sync(wait);
                   }));
}

void ReplayReader::start_waiting() {
  unanswered_since_ = std::min(unanswered_since_, timers_.now());
  if (mode_ != Mode::by_bookmark) {
    wait_.set_in(mode_ == Mode::by_time ? timed_replay : Duration{});
    return;
  }
  if (round_->waited == Duration{}) late_.set_in(late_after);
  wait_.set_in(round_->wait);
}

void ReplayReader::wait_ran_out() {
  if (round_->is_wide()) {
    narrow();
    end_round(Ending::lost);
    return;
  }
  if (mode_ == Mode::by_bookmark) {
    round_->waited += round_->wait;
    if (round_->waited < std::max(lost_after, 2 * patience_)) {
      round_->wait *= 2;
      subscribe();
      return;
    }
    mode_ = Mode::not_waiting;
    // A broker that passes nothing on at all has been reported already, which covers this too.
    if (!problems_.has(problem::not_passed_on)) problems_.report(advice::not_retained());
  }
  if (mode_ == Mode::not_waiting) recheck_.set_in(between_rechecks);
  end_round(mode_ == Mode::by_time ? Ending::complete : Ending::lost);
}

void ReplayReader::tell_of_lateness() {
  for (const auto& ask : round_->asks) {
    if (ask.is_late) ask.is_late();
  }
}

void ReplayReader::end_round(Ending ending) {
  auto round = *std::exchange(round_, std::nullopt);
  wait_.cancel();
  late_.cancel();
  connection_.unsubscribe(round.filters);
  if (!next_round_.is_set()) next_round_.set_soon();
  if (round.was_too_wide) {
    std::ranges::move(round.asks | std::views::reverse, std::front_inserter(queues_.front()));
    return;
  }
  const auto was_refused = [&](const std::string& filter) {
    return round.refused_kinds.contains(connection_.kind_of(filter));
  };
  for (const auto& ask : round.asks) {
    const bool refused = !round.refused_kinds.empty() && std::ranges::any_of(ask.filters, was_refused);
    ask.done(refused ? Ending::refused : ending);
  }
}

}  // namespace planar::mqtt
