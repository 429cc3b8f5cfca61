#include "mqtt/health/read_back.hpp"

#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

// A broker may store a message well after it has passed it on.
constexpr Duration time_to_store = 1s;
constexpr Duration before_a_second_look = 500ms;
constexpr int misses_to_be_lost = 2;
constexpr int strikes_to_be_refused = 3;

// Checks cost traffic, so they have a budget, counted in seconds. Each second that passes pays for checking
// one short message, and the budget holds at most what about 15 displays need at start.
constexpr Duration whole_budget = 8000s;
constexpr std::size_t bytes_for_a_second = 256;
// Once the budget is spent, one message in this many is checked. The number is prime, so that the sample
// doesn't fall on the same topic of each display.
constexpr std::size_t one_in_a_sample = 61;
constexpr std::size_t most_checks = 20'000;
// With the bookmark, they fill whole packets.
constexpr std::size_t checks_at_once = ReplayReader::topics_in_a_round - 1;
constexpr std::size_t large_from = 4096;

constexpr int slowest_pace = 20;

}  // namespace

ReadBack::ReadBack(Hub& hub, Refusals& refusals, IsContested is_contested)
    : Feature(hub), refusals_(refusals), is_contested_(std::move(is_contested)) {
  hub.calls.sent = [this](const Message& message) { sent(message); };
}

void ReadBack::disconnected() {
  state_ = {};
  next_ask_.cancel();
}

void ReadBack::sent(const Message& message) {
  if (!message.retained || !hub_.is_ready() || hub_.habits().replays == BrokerHabits::Replays::timed) return;
  const int rate = count_towards_rate();
  if (!state_.checks.contains(message.topic) && !is_worth_checking(message)) return;
  auto& check = state_.checks[message.topic];
  check.payload = digest(message.payload);
  check.size = message.size();
  check.is_cleared = message.payload.empty();
  check.misses = 0;
  check.rate = rate;
  check.slowdowns = state_.slowdowns;
  plan(message.topic, check, time_to_store);
}

void ReadBack::received(const Message& message) {
  if (!message.replayed) return;
  const auto found = state_.checks.find(message.topic);
  if (found == state_.checks.end()) return;
  const auto& check = found->second;
  if (digest(message.payload) == check.payload && (check.stage != Stage::due || check.misses > 0))
    confirm(message.topic);
}

ReadBack::Class ReadBack::class_of(const std::string& topic, std::size_t size) const {
  return {hub_.connection().kind_of(topic), size >= large_from};
}

Attempt ReadBack::attempt_of(const std::string& topic, const Check& check) const {
  return {Attempt::Verb::publish, topic, hub_.connection().kind_of(topic), check.size, true};
}

int ReadBack::count_towards_rate() {
  auto& counts = state_.sent_by_second;
  const auto now = hub_.timers().now();
  if (const auto age = now - state_.second_from; age >= 1s) {
    counts = {age < 2s ? counts.back() : 0, 0};
    state_.second_from = now;
  }
  return std::max(counts.front(), ++counts.back());
}

bool ReadBack::is_worth_checking(const Message& message) {
  const auto& topic = message.topic;
  // Subscribing to a request's topic would overlap the lasting subscription, and could deliver a request
  // twice.
  if (hub_.habits().replays == BrokerHabits::Replays::none ||
      std::ranges::count(private_topics_, topic) > 0 || topics_.is_request(topic))
    return false;
  const auto [standing, is_new] =
      state_.classes.try_emplace(class_of(topic, message.size()), Standing::unproven);
  if (standing->second == Standing::refused) return false;
  if (state_.checks.size() < most_checks) {
    if (is_new || state_.checks_everything) return true;
    const auto now = hub_.timers().now();
    const auto cost = 1s * static_cast<int>(1 + message.size() / bytes_for_a_second);
    if (const auto from = std::max(state_.budget_from, now - whole_budget) + cost; from <= now) {
      state_.budget_from = from;
      return true;
    }
  }
  return ++state_.unchecked % one_in_a_sample == 0 && state_.checks.size() < most_checks;
}

void ReadBack::plan(const std::string& topic, Check& check, Duration delay) {
  // A topic that keeps changing has only one entry in the queue. When that comes up, ask_for_those_due()
  // moves it to the topic's latest `due_at`.
  const bool is_queued = check.stage == Stage::due && check.due_at != Time{};
  end_fetch(check);
  check.stage = Stage::due;
  check.due_at = hub_.timers().now() + delay;
  if (!is_queued) state_.due.emplace(check.due_at, topic);
  next_ask_.set_by(check.due_at);
}

void ReadBack::ask_for_those_due() {
  const auto now = hub_.timers().now();
  auto& due = state_.due;
  while (state_.asked < checks_at_once && !due.empty() && due.begin()->first <= now) {
    auto topic = std::move(due.extract(due.begin()).mapped());
    const auto found = state_.checks.find(topic);
    if (found == state_.checks.end() || found->second.stage != Stage::due) continue;
    auto& check = found->second;
    if (check.due_at > now) {
      due.emplace(check.due_at, std::move(topic));
      continue;
    }
    check.stage = Stage::asked;
    ++state_.asked;
    check.fetch = hub_.fetcher().fetch(
        {.filters = {topic},
         .done = [this, topic](const Fetched& replay) { answered(topic, replay.outcome); },
         .priority = Fetch::Priority::background,
         .expected_bytes = check.size});
  }
  // Topics that come due within moments of each other share a round.
  if (state_.asked < checks_at_once && !due.empty()) next_ask_.set(std::max(due.begin()->first, now + 500ms));
}

void ReadBack::end_fetch(Check& check) {
  if (!check.fetch) return;
  check.fetch.reset();
  if (state_.asked == checks_at_once) next_ask_.set_soon();
  --state_.asked;
}

// A replay that matches has been confirmed as it was received, so one that is found here has another payload.
void ReadBack::answered(const std::string& topic, Fetched::Outcome outcome) {
  auto& check = state_.checks.at(topic);
  end_fetch(check);
  if (outcome == Fetched::Outcome::unknown || is_contested_(hub_.registry().id_in(topic))) {
    state_.checks.erase(topic);
  } else if (check.is_cleared && outcome == Fetched::Outcome::absent) {
    confirm(topic);
  } else if (++check.misses < misses_to_be_lost) {
    plan(topic, check, before_a_second_look);
  } else {
    lost(topic, check);
  }
}

void ReadBack::confirm(const std::string& topic) {
  auto check = std::move(state_.checks.extract(topic).mapped());
  end_fetch(check);
  // A cleared topic proves nothing about its class: it passes by not being replayed, and a topic that an ACL
  // hides is not replayed either.
  if (!check.is_cleared) {
    state_.classes[class_of(topic, check.size)] = Standing::proven;
    refusals_.read_back(attempt_of(topic, check));
  }
  if (!check.was_lost || check.strikes >= strikes_to_be_refused) return;
  if (!std::exchange(state_.resending_has_helped, true))
    log::info(
        "the broker lost some retained messages, so they are now sent with more care, and all are checked");
  make_up_for_the_unchecked();
}

void ReadBack::lost(const std::string& topic, Check& check) {
  auto& habits = hub_.habits();
  auto& standing = state_.classes[class_of(topic, check.size)];
  check.stage = Stage::to_be_sent_again;
  check.was_lost = true;
  const bool may_be_throttling = standing == Standing::proven && check.rate > 2 * slowest_pace;
  if (const int pace = std::max(check.rate * 7 / 10, slowest_pace);
      may_be_throttling &&
      (state_.pace == 0 || (pace < state_.pace && check.slowdowns == state_.slowdowns))) {
    state_.pace = pace;
    ++state_.slowdowns;
    habits.between_retained = Duration{1s} / pace;
  }
  if (!may_be_throttling && check.slowdowns == state_.slowdowns) ++check.strikes;

  if (check.strikes >= strikes_to_be_refused) {
    // The check is kept, so that the next attempt to publish the topic is read back too.
    if (standing == Standing::unproven) standing = Standing::refused;
    if (!state_.resending_has_helped) {
      habits.loses_qos_0 = false;
      habits.between_retained = {};
      state_.pace = 0;
    }
    refusals_.refused({attempt_of(topic, check), Refusal::Cause::unknown, Refusal::Sign::vanishing});
  } else if (standing == Standing::refused) {
    state_.checks.erase(topic);
  } else {
    habits.loses_qos_0 = true;
    hub_.registry().resend_topic(topic);
  }
}

// Sending again has helped, so what was not checked may be missing too.
void ReadBack::make_up_for_the_unchecked() {
  hub_.habits().loses_qos_0 = true;
  state_.checks_everything = true;
  const auto unchecked = std::exchange(state_.unchecked, 0);
  if (unchecked == 0 || state_.slowdowns_made_up_for == state_.slowdowns) return;
  state_.slowdowns_made_up_for = state_.slowdowns;
  hub_.registry().resend(everything);
}

}  // namespace planar::mqtt
