#include "mqtt/health/refusals.hpp"

#include "mqtt/client/advice.hpp"
#include "mqtt/health/consequence.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration time_for_the_size_probe = 2s;
constexpr std::size_t most_refusals = 64;

std::string subject_of(const Attempt& attempt) {
  return fmt::format("{} {}", static_cast<int>(attempt.verb), attempt.kind);
}

}  // namespace

Refusals::Refusals(Hub& hub) : Feature(hub) {
  hub.calls.accepted = [this](const Attempt& attempt) { mended(attempt, Evidence::accepted); };
  hub.calls.refused = [this](const Refusal& refusal) { refused(refusal); };
}

void Refusals::disconnected() {
  if (!size_probe_.empty() && !hub_.connection().is_connected()) explain(Refusal::Cause::size);
  size_probe_.clear();
  no_echo_.cancel();
}

void Refusals::received(const Message& message) {
  if (!size_probe_.empty() && message.payload == size_probe_) explain(Refusal::Cause::topic);
}

void Refusals::read_back(const Attempt& attempt) {
  rules_.note_delivered(attempt.size);
  if (!reported_.empty()) mended(attempt, Evidence::read_back);
}

void Refusals::refused(const Refusal& refusal) {
  const auto& attempt = refusal.attempt;
  const bool publishes = attempt.verb == Attempt::Verb::publish;
  // RetainedRequests says more about a request that it can't clear.
  if (publishes && topics_.is_request(attempt.topic)) return;
  if (!size_probe_.empty() && attempt.topic == topics_.gateway_mark()) {
    explain(Refusal::Cause::size);
    return;
  }
  const auto is_same = [&](const Refusal& other) { return subject_of(other.attempt) == subject_of(attempt); };
  if (reported_.contains(subject_of(attempt))) {
    auto& reported = reported_.at(subject_of(attempt));
    reported.last_seen = hub_.timers().now();
    // Only a hang-up is a new sign. The other two alternate, since a broker that answers with a refusal does
    // so only at QoS 1, and otherwise lets the message vanish.
    if (refusal.sign == Refusal::Sign::hang_up) reported.refusal.sign = refusal.sign;
  } else if (refusal.cause != Refusal::Cause::unknown) {
    report(refusal);
  } else if (unexplained_.size() < most_refusals && std::ranges::none_of(unexplained_, is_same)) {
    unexplained_.push_back(refusal);
    probe_next_size();
  }
}

void Refusals::fleet_changed() {
  if (!reported_.empty()) retry_.set_soon();
  const bool needs_everything = std::exchange(needs_everything_again_, false);
  if (!needs_everything || !hub_.is_ready()) return;
  rules_.lift_bans();
  hub_.registry().resend(everything);
}

// A removed display's topic can't be tried again, so its problem is ended. If the cause remains, another
// display's topic shows it.
void Refusals::display_removed(const driver::DisplayState& display) {
  std::erase_if(reported_, [&](const auto& entry) {
    const bool is_its = hub_.registry().id_in(entry.second.refusal.attempt.topic) == display.id();
    if (is_its) hub_.problems().resolve(entry.second.code, entry.first);
    needs_everything_again_ = needs_everything_again_ || is_its;
    return is_its;
  });
}

void Refusals::probe_next_size() {
  if (unexplained_.empty() || !size_probe_.empty()) return;
  const auto size = unexplained_.front().attempt.size;
  if (const auto cause = rules_.likely_cause(size); cause != Refusal::Cause::unknown) {
    explain(cause);
    return;
  }
  if (!hub_.is_ready()) return;
  const auto topic = topics_.gateway_mark();
  size_probe_.assign(std::max(size, topic.size() + 1) - topic.size(), '.');
  hub_.connection().send_confirmed({topic, size_probe_}, [this] {
    if (size_probe_.empty()) return;
    // On a server that doesn't echo our messages, only a hang-up or a refusal would have shown a size limit.
    if (hub_.habits().echoes) {
      // The wait starts only after a round trip, since on a slow link the echo takes as long as the message
      // did.
      hub_.connection().sync([this] {
        if (!size_probe_.empty()) no_echo_.set_in(time_for_the_size_probe);
      });
    } else {
      explain(Refusal::Cause::topic);
    }
  });
}

void Refusals::explain(Refusal::Cause cause) {
  auto refusal = std::move(unexplained_.front());
  unexplained_.pop_front();
  size_probe_ = {};
  no_echo_.cancel();
  refusal.cause = cause;
  if (cause == Refusal::Cause::size) {
    rules_.note_too_large(refusal.attempt.size);
  } else {
    rules_.note_delivered(refusal.attempt.size);
  }
  report(refusal);
  probe_next_size();
}

void Refusals::report(const Refusal& refusal) {
  const auto& [verb, topic, kind, size, retained] = refusal.attempt;
  const auto loss = consequence_of_refusing(topics_, topic, verb);
  Problem problem;
  if (verb != Attempt::Verb::publish) {
    problem = advice::subscription_refused(topic, loss);
  } else if (refusal.cause == Refusal::Cause::size) {
    problem = advice::too_large(topic, size, retained && !is_within(topic, topics_.base));
  } else {
    problem = refusal.attempt.is_response() ? advice::response_refused(topic)
                                            : advice::publish_refused(topic, kind, loss);
  }
  if (reported_.size() == most_refusals) return;
  const auto subject = subject_of(refusal.attempt);
  reported_[subject] = {refusal, problem.code, hub_.timers().now()};
  hub_.problems().report(std::move(problem), subject);
  if (!retry_.is_set()) plan_retry();
}

void Refusals::mended(const Attempt& attempt, Evidence evidence) {
  const auto found = reported_.find(subject_of(attempt));
  if (found == reported_.end()) return;
  const auto& [refused, cause, sign] = found->second.refusal;
  const bool is_about_size = cause == Refusal::Cause::size;
  // A success must be comparable to count: nearly as large for a size limit, and on the same topic for a
  // message that was not hung up on, since an ACL may differ from one display to the next.
  if (is_about_size ? attempt.size < refused.size / 4 * 3
                    : sign != Refusal::Sign::hang_up && attempt.verb == Attempt::Verb::publish &&
                          attempt.topic != refused.topic)
    return;
  if (sign == Refusal::Sign::vanishing && evidence != Evidence::read_back) return;
  hub_.problems().resolve(found->second.code, found->first);
  reported_.erase(found);
  if (is_about_size) rules_.forget_size_limit();
  if (attempt.retained && hub_.is_ready()) hub_.registry().resend(everything);
}

void Refusals::plan_retry() {
  const bool is_costly = std::ranges::any_of(
      reported_, [](const auto& entry) { return entry.second.refusal.sign == Refusal::Sign::hang_up; });
  retry_.set_in(is_costly ? costly_retries_.next() : quiet_retries_.next());
}

void Refusals::retry() {
  if (reported_.empty()) {
    quiet_retries_.reset();
    return;
  }
  plan_retry();
  if (!hub_.is_ready()) return;
  rules_.lift_bans();
  hub_.connection().renew_refused_subscriptions();
  for (auto& [subject, reported] : reported_) {
    const auto& attempt = reported.refusal.attempt;
    if (attempt.retained) hub_.registry().resend_topic(attempt.topic);
    if (attempt.verb == Attempt::Verb::subscribe && !hub_.registry().id_in(attempt.topic).empty())
      reported.retry = hub_.fetcher().fetch({.filters = {attempt.topic}});
  }
  std::erase_if(reported_, [&](const auto& entry) {
    const auto& attempt = entry.second.refusal.attempt;
    // A result can be sent only in answer to a request, so it can't be retried. Its problem ends after an
    // hour with no further refusal.
    const bool has_faded = attempt.verb == Attempt::Verb::publish && !attempt.retained &&
                           hub_.timers().now() - entry.second.last_seen > 1h;
    if (has_faded) hub_.problems().resolve(entry.second.code, entry.first);
    return has_faded;
  });
}

}  // namespace planar::mqtt
