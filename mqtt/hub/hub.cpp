#include "mqtt/hub/hub.hpp"

#include <utility>

#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

constexpr std::size_t most_bytes_held = std::size_t{16} << 20U;
constexpr Duration time_for_two_stalls = 10min;
constexpr Duration between_stall_warnings = 10min;

// A server that stores everything (see StoreProbe) neither flags its replays nor keeps an empty payload
// empty. This makes its message look like a broker's.
void make_standard(Message& message, bool is_replayed) {
  message.replayed = is_replayed;
  if (is_cleared(message.payload)) message.payload.clear();
}

}  // namespace

Feature::Feature(Hub& hub) : hub_(hub), topics_(hub.settings().topics), fleet_(hub.core().fleet()) {
  hub.features_.push_back(this);
  hub.core().add(*this);
}

Hub::Hub(Transport& transport, driver::Core& core, HubSettings settings)
    : core_(core),
      settings_(std::move(settings)),
      connection_(transport, timers(), problems(), settings_.broker,
                  retained_message(settings_.topics.gateway_availability(), offline), *this) {
  registry_.add_layout({.id_in = [this](std::string_view topic) { return settings_.topics.id_in(topic); }});
}

Task<> Hub::shake_hands() {
  stage_ = Stage::probing;
  subscribe_to_trees();
  for (auto* feature : features_) feature->connected();
  for (const auto& filter : last_filters_) connection_.subscribe(filter);
  wildcard_probe_.begin();
  store_probe_.begin();
  // Most brokers replay the first round's bookmark at once with the retain flag, which ends the probe early.
  fetcher_.connected();
  co_await store_probe_.verdict();
  // On a server that stores everything, each new wildcard subscription brings a replay, which must be held
  // too.
  if (habits().stores_everything && habits().wildcards_skip_parents) {
    store_probe_.begin();
    co_await store_probe_.verdict();
  }

  if (habits().stores_everything) {
    reader_.expect(BrokerHabits::Replays::timed);
  } else if (!habits().echoes && !store_probe_.was_cut_short()) {
    reader_.expect(BrokerHabits::Replays::none);
    if (!problems().has(problem::subscription_refused))
      problems().report(advice::not_passed_on(store_probe_.topic()));
  }

  stage_ = Stage::ready;
  bytes_held_ = 0;
  for (auto& message : std::exchange(held_, {})) {
    if (habits().stores_everything && message.topic != bookmark_) make_standard(message, !message.retained);
    deliver(message);
  }
  for (auto* feature : features_) feature->ready();
  registry_.resend(everything);

  if (co_await store_probe_.shows_late_that_all_is_stored()) reader_.expect(BrokerHabits::Replays::timed);
}

void Hub::subscribe_to_trees() {
  for (const auto& root : trees_) connection_.subscribe(root + "/#");
  if (habits().wildcards_skip_parents) follow_wildcard_habit();
}

void Hub::follow_wildcard_habit() {
  for (const auto& root : trees_) {
    if (habits().wildcards_skip_parents) {
      connection_.subscribe(root);
    } else {
      connection_.end_subscription(root);
    }
  }
}

void Hub::stop(std::function<void()> done) {
  disconnected("the gateway is stopping");
  stage_ = Stage::stopping;
  for (auto* feature : features_) feature->stopping();
  connection_.drain(std::move(done));
}

void Hub::connected() {
  if (stage_ != Stage::stopping) handshake_.start(shake_hands());
}

void Hub::disconnected(const std::string& /*cause*/) {
  if (stage_ == Stage::stopping) return;
  stage_ = Stage::away;
  held_ = {};
  bytes_held_ = 0;
  handshake_.cancel();
  fetcher_.disconnected();
  registry_.disconnected();
  for (auto* feature : features_) feature->disconnected();
}

void Hub::received(Message message) {
  if (stage_ == Stage::away || stage_ == Stage::stopping || wildcard_probe_.take(message)) return;
  if (message.topic == bookmark_) {
    take_bookmark(std::move(message));
  } else if (store_probe_.take(message)) {
    problems().resolve(problem::not_passed_on);
  } else if (stage_ == Stage::probing) {
    hold(std::move(message));
  } else {
    if (habits().stores_everything) make_standard(message, false);
    deliver(message);
  }
}

void Hub::take_bookmark(Message message) {
  if (!message.payload.starts_with(settings_.token)) return;
  if (!message.retained) {
    store_probe_.note_replay_without_flag();
    return;
  }
  problems().resolve(problem::not_passed_on);
  if (stage_ == Stage::ready) {
    deliver(message);
  } else {
    // The held messages came before it, so they must reach the features before its round ends.
    hold(std::move(message));
    store_probe_.note_replay_with_flag();
  }
}

void Hub::hold(Message message) {
  bytes_held_ += sizeof message + message.size();
  held_.push_back(std::move(message));
  if (bytes_held_ > most_bytes_held) store_probe_.cut_short();
}

// The fetcher comes last, so that whoever it answers has seen the message.
void Hub::deliver(const Message& message) {
  if (message.topic == bookmark_) {
    reader_.take_bookmark(message);
    return;
  }
  for (auto* feature : features_) feature->received(message);
  fetcher_.take(message);
}

void Hub::shed(const Message& message) {
  if (!message.retained || habits().stores_everything) calls.shed(message);
}

void Hub::refused(const Refusal& refusal) {
  if (!reader_.take_refusal(refusal.attempt) && !connection_.is_optional(refusal.attempt))
    calls.refused(refusal);
}

void Hub::stalled() {
  const auto now = timers().now();
  if (now - stall_logged_at_ >= between_stall_warnings) {
    stall_logged_at_ = now;
    log::warning(
        "the broker at {} took seconds to answer, so commands and states may be late; check its log and load",
        connection_.url().text());
  }
  // It may have dropped retained messages, so all are published again. That may itself be what stalls it, so
  // it is done at most twice in `time_for_two_stalls`.
  if (stage_ != Stage::ready || now - last_stalls_.front() < time_for_two_stalls) return;
  last_stalls_ = {last_stalls_.back(), now};
  registry_.resend(everything);
}

}  // namespace planar::mqtt
