#include "mqtt/hub/replay_reader.hpp"

#include <algorithm>

#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

using Replays = BrokerHabits::Replays;

constexpr Duration slow_after = 1s;

constexpr Duration lost_after = 15s;
constexpr Duration timed_replay = 400ms;
constexpr Duration pause_after_a_wildcard = 100ms;
constexpr Duration quick_round = 500ms;

}  // namespace

ReplayReader::ReplayReader(Connection& connection, TimerQueue& timers, Problems& problems,
                           std::string bookmark, std::string token)
    : connection_(connection),
      problems_(problems),
      bookmark_(std::move(bookmark)),
      token_(std::move(token) + ' '),

      sequence_(timers) {}

Task<ReplayReader::Ending> ReplayReader::read(const Round& round) {
  if (sequence_.now() < next_round_at_) co_await sequence_.pause(next_round_at_ - sequence_.now());
  const auto began = sequence_.now();
  round_ = &round;
  progress_ = {.first_bookmark = last_bookmark_ == Bookmark::reusable ? bookmarks_ : bookmarks_ + 1};
  if (last_bookmark_ == Bookmark::in_doubt) connection_.unsubscribe({bookmark_});

  co_await subscribe();
  if (replays_ == Replays::timed) co_await sequence_.pause(timed_replay);
  co_await await_bookmark();

  const bool has_come = progress_.bookmark_that_came != 0;
  if (has_come) {
    learn_from(sequence_.now() - began);
    // The round was repeated, and a broker that reads its store late answers each repeat with the newest
    // bookmark. The next round waits for those answers, so that it doesn't take one for its own.
    if (progress_.bookmark_that_came > progress_.first_bookmark)
      next_round_at_ = sequence_.now() + (progress_.last_asked - began);
    co_await await_quiet();
  }

  auto filters = round.filters;
  if (has_come && progress_.asks == 1) {
    last_bookmark_ = Bookmark::reusable;
    filters.push_back(bookmark_);
  }
  connection_.unsubscribe(std::move(filters));
  round_ = nullptr;
  if (progress_.is_too_wide) co_return Ending::too_wide;
  co_return has_come || replays_ == Replays::timed ? Ending::complete : Ending::lost;
}

// It ends once the broker has taken the subscriptions, so that the time which sending takes is not held
// against the replay.
Task<> ReplayReader::subscribe() {
  const auto may_go_on = [this] { return sequence_.is_answered() || progress_.bookmark_that_came != 0; };
  ++progress_.asks;
  progress_.last_asked = sequence_.now();
  auto filters = round_->filters;
  // On a server that stores everything, a wildcard would bring a replay of old requests too.
  if (connection_.habits().stores_everything) std::erase_if(filters, has_wildcard);
  connection_.subscribe_briefly(filters);
  if (replays_ != Replays::timed) {
    if (std::exchange(last_bookmark_, Bookmark::in_doubt) != Bookmark::reusable) {
      connection_.send_confirmed(retained_message(bookmark_, token_ + std::to_string(++bookmarks_)),
                                 sequence_.expect_answer());
      co_await sequence_.until(may_go_on);
    }
    if (progress_.bookmark_that_came == 0) connection_.subscribe_briefly({bookmark_});
  }
  connection_.sync(sequence_.expect_answer());
  co_await sequence_.until(may_go_on);
}

Task<> ReplayReader::await_bookmark() {
  const auto is_over = [this] {
    return progress_.bookmark_that_came != 0 || progress_.is_too_wide || replays_ != Replays::flagged;
  };
  auto since = sequence_.now();
  if (progress_.bookmark_that_came == 0) unanswered_since_ = std::min(unanswered_since_, since);
  if (co_await sequence_.until(is_over, since + slow_after)) co_return;
  round_->on_slow();

  Duration waited{};
  for (auto wait = patience_;; wait *= 2) {
    if (co_await sequence_.until(is_over, since + wait)) co_return;
    if (is_wide()) {
      narrow();
      co_return;
    }
    waited += wait;
    if (waited >= std::max(lost_after, 2 * patience_)) break;
    co_await subscribe();
    since = sequence_.now();
  }
  replays_ = Replays::none;
  // A broker that passes nothing on at all has been reported already, which covers this too.
  if (!problems_.has(problem::not_passed_on)) problems_.report(advice::not_retained());
}

Task<> ReplayReader::await_quiet() {
  // A wildcard's replay is long, and the bookmark's may overtake it.

  auto pause = std::ranges::any_of(round_->filters, has_wildcard) ? pause_after_a_wildcard
               : round_->is_urgent                                ? pause_before_unsubscribing / 5
                                                                  : pause_before_unsubscribing;
  for (const auto limit = sequence_.now() + lost_after; sequence_.now() < limit;) {
    const auto replays = progress_.replays;
    co_await sequence_.pause(pause);
    if (replays == progress_.replays) break;
    pause = std::max(pause, pause_before_unsubscribing);
  }
}

void ReplayReader::learn_from(Duration took) {
  const auto resized = [&](std::size_t size) { return took < quick_round ? size * 2 : size / 2; };
  patience_ = std::max(least_patience, 2 * took);
  most_bytes_ = std::clamp(resized(most_bytes_), fewest_bytes_in_a_round, most_bytes_in_a_round);
  if (may_widen_) width_ = std::clamp(resized(width_), topics_in_a_round, topics_in_a_wide_round);
}

void ReplayReader::disconnected() {
  sequence_.cancel();
  if (is_wide()) narrow();
  round_ = nullptr;
  width_ = topics_in_a_round;
  most_bytes_ = fewest_bytes_in_a_round;
  last_bookmark_ = Bookmark::none;
  unanswered_since_ = never;
  next_round_at_ = long_ago;
}

void ReplayReader::take_bookmark(const Message& message) {
  if (replays_ == Replays::timed || !message.payload.starts_with(token_)) return;
  const auto now = sequence_.now();
  if (replays_ == Replays::none)
    patience_ = std::clamp<Duration>(2 * (now - std::min(unanswered_since_, now)), least_patience, 2min);
  unanswered_since_ = never;
  const int number = text::whole_number(message.payload.substr(token_.size())).value_or(0);
  if (round_ && number >= progress_.first_bookmark && progress_.bookmark_that_came == 0)
    progress_.bookmark_that_came = number;
  expect(Replays::flagged);
}

// A server whose replays are timed doesn't mark them.
bool ReplayReader::take(const Message& message) {
  if (message.replayed) ++progress_.replays;
  return message.replayed || replays_ == Replays::timed;
}

bool ReplayReader::take_refusal(const Attempt& attempt) {
  const bool subscribes = attempt.verb != Attempt::Verb::publish;
  if (subscribes && is_wide() &&
      (attempt.topic == bookmark_ || std::ranges::count(round_->filters, attempt.topic) > 0)) {
    narrow();
    return true;
  }
  if (attempt.topic == bookmark_) expect(Replays::none);
  if (subscribes) progress_.refused_kinds.insert(attempt.kind);
  return false;
}

bool ReplayReader::was_refused(const std::string& filter) const {
  return !progress_.refused_kinds.empty() && progress_.refused_kinds.contains(connection_.kind_of(filter));
}

void ReplayReader::expect(Replays replays) {
  replays_ = replays;
  if (gets_replays()) problems_.resolve(problem::not_retained);
  sequence_.poke();
}

void ReplayReader::narrow() {
  progress_.is_too_wide = true;
  may_widen_ = false;
  width_ = topics_in_a_round;
}

}  // namespace planar::mqtt
