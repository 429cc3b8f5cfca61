#include "mqtt/hub/hub.hpp"

#include "mqtt/client/advice.hpp"
#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

constexpr std::size_t most_bytes_held = std::size_t{16} << 20U;
constexpr Duration time_for_two_stalls = 10min;
constexpr Duration between_stall_warnings = 10min;

// A server that stores everything (see StoreProbe) neither flags its replays nor keeps an empty payload
// empty. This makes its message look like a broker's.
void correct(Message& message, bool is_replayed) {
  message.replayed = is_replayed;
  if (is_cleared(message.payload)) message.payload.clear();
}

}  // namespace

Hub::Hub(Transport& transport, driver::Core& core, HubSettings settings)
    : core_(core),
      settings_(std::move(settings)),
      connection_(transport, timers_, problems_, settings_.broker, settings_.will, *this) {}

std::vector<std::string> Hub::topics_of(std::string_view id) const {
  std::vector<std::string> topics;
  for (const auto* feature : features_) std::ranges::move(feature->topics_of(id), std::back_inserter(topics));
  return topics;
}

std::string_view Hub::display_of(std::string_view topic) const {
  for (const auto* feature : features_) {
    if (const auto id = feature->display_of(topic); !id.empty()) return id;
  }
  return {};
}

void Hub::stop(std::function<void()> done) {
  is_stopping_ = true;
  disconnected({});
  emit(&Feature::stopping);
  connection_.drain(std::move(done));
}

void Hub::connected() {
  if (is_stopping_) return;
  stage_ = Stage::probing;
  saw_bookmark_ = has_new_wildcards_ = false;
  emit(&Feature::connected);
  parent_probe_.begin();
  probe_.begin_on_new_connection();
  // An empty ask fetches just the reader's bookmark. Most brokers replay that at once with the retain flag,
  // which ends the store probe early.
  reader_.ask({});
}

void Hub::disconnected(const std::string& /*cause*/) {
  stage_ = Stage::away;
  held_ = {};
  bytes_held_ = 0;
  probe_.cancel();
  reader_.disconnected();
  emit(&Feature::disconnected);
}

void Hub::received(Message message) {
  if (stage_ != Stage::away && parent_probe_.take(message)) return;
  if (message.topic == settings_.bookmark) {
    if (!message.payload.starts_with(settings_.token) || stage_ == Stage::away) return;
    if (!message.retained) {
      probe_.note_replay_without_flag();
      return;
    }
    saw_bookmark_ = true;
    problems_.resolve(problem::not_passed_on);
    // The held messages came before the bookmark, so they must reach the features before the reader's round
    // ends. Ending the probe releases them.
    probe_.conclude_that_flags_hold();
    reader_.take(message);
  } else if (message.topic == settings_.mark && probe_.take(message)) {
    problems_.resolve(problem::not_passed_on);
  } else if (probe_.is_over()) {
    if (probe_.stores_everything()) correct(message, false);
    if (message.replayed) reader_.note_replay();
    emit(&Feature::received, message);
  } else if (stage_ == Stage::probing) {
    bytes_held_ += sizeof message + message.size();
    held_.push_back(std::move(message));
    if (bytes_held_ > most_bytes_held) probe_.conclude_now();
  }
}

void Hub::probed() {
  if (stage_ == Stage::ready && probe_.stores_everything()) reader_.go_by_time();
  if (stage_ != Stage::probing) return;
  if (probe_.stores_everything()) {
    reader_.go_by_time();
    // On such a server, each new wildcard subscription brings another replay, which must be held too.
    if (std::exchange(has_new_wildcards_, false)) {
      probe_.begin();
      return;
    }
  } else if (!probe_.echoes() && !saw_bookmark_ && bytes_held_ <= most_bytes_held) {
    reader_.stop_waiting();
    if (!problems_.has(problem::subscription_refused))
      problems_.report(advice::not_passed_on(settings_.mark));
  }
  stage_ = Stage::ready;
  bytes_held_ = 0;
  for (auto& message : std::exchange(held_, {})) {
    if (probe_.stores_everything()) correct(message, !message.retained);
    emit(&Feature::received, message);
  }
  emit(&Feature::ready);
  emit(&Feature::publish_everything);
  connection_.wake();
}

std::optional<Message> Hub::next_in_backlog() {
  if (stage_ != Stage::ready) return std::nullopt;
  for (const auto next : {&Feature::next_in_backlog, &Feature::next_in_bulk}) {
    for (auto* feature : features_) {
      if (auto message = (feature->*next)()) return message;
    }
  }
  return std::nullopt;
}

void Hub::refused(const Refusal& refusal) {
  if (refusal.attempt.verb != Attempt::Verb::publish) {
    if (reader_.take_refusal(refusal.attempt)) return;
  } else if (refusal.attempt.topic == settings_.bookmark) {
    reader_.stop_waiting();
  }
  emit(&Feature::refused, refusal);
}

void Hub::stalled() {
  const auto now = timers_.now();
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
  emit(&Feature::publish_everything);
}

}  // namespace planar::mqtt
