#include "mqtt/client/sender.hpp"

namespace planar::mqtt {
namespace {

// After a second without input, Paho's receiver sleeps for 100 ms at a time, which delays requests. A ping at
// this interval keeps it awake.
constexpr Duration warming_interval = 800ms;
// Paho's sender can miss its wake-up and sleep for a second, unless something else is handed to it.
constexpr Duration nudge_delay = 3ms;
// While it elects a leader, NATS spends 4 s on a retained message, drops it, and keeps the connection.
constexpr Duration stalled_after = 3s;
constexpr Duration hung_after = 7s;
constexpr Duration time_to_answer = 2s;
constexpr Duration time_to_acknowledge = 5s;
constexpr Duration shortest_standstill = 3s;
constexpr Duration pause_before_a_retrial = 200ms;
// Making the backlog's messages takes time, so sending yields to the event loop after this long, for the
// displays' sake.
constexpr Duration longest_flush = 2ms;
constexpr std::size_t longest_header = 16;
constexpr Ticket ping_ticket = 1;

}  // namespace

Sender::Sender(Transport& transport, TimerQueue& timers, Outbox& outbox, BrokerRules& rules,
               SenderEvents& events, Settings settings, std::function<void(Fault)> on_fault)
    : transport_(transport),
      timers_(timers),
      outbox_(outbox),
      rules_(rules),
      events_(events),
      settings_(settings),
      on_fault_(std::move(on_fault)),
      last_ticket_(ping_ticket) {
  warmer_.set_in(warming_interval);
  wake();
}

Attempt Sender::attempt_at(const std::string& filter) const {
  return {has_wildcard(filter) ? Attempt::Verb::subscribe_to_wildcard : Attempt::Verb::subscribe, filter,
          events_.kind_of(filter)};
}

void Sender::answered(Ticket ticket, const std::vector<int>& codes) {
  if (ticket == ping_ticket) {
    notice_standstill();
    const bool was_stalled = overdue() > stalled_after;
    if (const auto on_pong = window_.ponged(timers_.now())) {
      --pongs_wanted_;
      on_pong();
    }
    if (was_stalled) events_.stalled();
  } else if (const auto found = awaited_.find(ticket); found != awaited_.end()) {
    found->second.codes = codes;
    if (!found->second.needs_pong) finish(ticket);
  }
  wake();
}

void Sender::has_room() {
  lacks_room_since_ = never;
  unacknowledged_.cancel();
  wake();
}

Time Sender::time_of_arrival() {
  notice_standstill();
  return std::min(unread_since_, awake_at_);
}

// After a standstill, the broker may have hung up unnoticed. Results then keep for the next connection.
void Sender::flush() {
  notice_standstill();
  if (unread_since_ != never) return;
  const auto until = timers_.now() + longest_flush;
  while (!on_trial_ && (!outbox_.empty() || refill()) && send_next()) {
    if (window_.wants_ping()) ping();
    const auto now = timers_.now();
    nudge_.set_by(now + nudge_delay);
    if (now < until) continue;
    wake();
    return;
  }
}

bool Sender::refill() {
  if (!takes_backlog_ || window_.is_full() || !transport_.has_room_at(0)) return false;
  if (timers_.now() < next_retained_at_) {
    flush_.set_by(next_retained_at_);
    return false;
  }
  if (auto message = events_.next_in_backlog()) outbox_.push(Outbox::Publish{std::move(*message)});
  return !outbox_.empty();
}

// Once the transport is full, it is left to say when it has room. If it never does, acknowledgements are
// missing.
bool Sender::has_room_at(int qos) {
  if (qos == 0) return transport_.has_room_at(qos);
  if (lacks_room_since_ == never && !transport_.has_room_at(qos)) lacks_room_since_ = timers_.now();
  return lacks_room_since_ == never;
}

bool Sender::send_next() {
  if (const auto* publish = std::get_if<Outbox::Publish>(&outbox_.front())) {
    const auto& message = publish->message;
    Attempt attempt{.size = message.size(), .retained = message.retained};
    auto verdict = BrokerRules::Verdict::send;
    if (publish->done || !rules_.is_routine(message) || is_oversized(attempt)) {
      attempt.topic = message.topic;
      attempt.kind = events_.kind_of(message.topic);
      verdict = rules_.judge(attempt);
    }
    const int qos = qos_for(*publish, verdict);
    if (window_.is_overfull() || !has_room_at(qos) || must_pause_before(attempt, verdict)) return false;
    send(std::get<Outbox::Publish>(outbox_.pop()), attempt, verdict, qos);
    return true;
  }
  if (const auto* subscribe = std::get_if<Outbox::Subscribe>(&outbox_.front())) {
    const auto attempt = attempt_at(subscribe->filters.front());
    if (must_pause_before(attempt, rules_.judge(attempt))) return false;
  }
  auto packet = outbox_.pop();
  if (auto* subscribe = std::get_if<Outbox::Subscribe>(&packet)) {
    send(std::move(*subscribe));
  } else if (const auto* unsubscribe = std::get_if<Outbox::Unsubscribe>(&packet)) {
    transport_.unsubscribe(unsubscribe->filters, 0);
  } else {
    ping(std::move(std::get<Outbox::Ping>(packet).done));
  }
  return true;
}

// Waits a little before a suspected packet's second trial. Something else, such as another client with our
// id, may be ending each connection at the same age. Then the connection ends during this pause, and the
// packet is not blamed a second time.
bool Sender::must_pause_before(const Attempt& attempt, BrokerRules::Verdict verdict) {
  if (verdict != BrokerRules::Verdict::try_alone || !rules_.is_suspected(attempt)) return false;
  const auto now = timers_.now();
  if (pause_ends_at_ == never) pause_ends_at_ = now + pause_before_a_retrial;
  if (now >= pause_ends_at_) {
    pause_ends_at_ = never;
    return false;
  }
  flush_.set_by(pause_ends_at_);
  return true;
}

bool Sender::is_oversized(const Attempt& attempt) const {
  return attempt.size + longest_header > habits_.limits.largest_packet;
}

int Sender::qos_for(const Outbox::Publish& publish, BrokerRules::Verdict verdict) const {
  const bool wants_answer = publish.done || verdict != BrokerRules::Verdict::send ||
                            (publish.message.retained && habits_.loses_qos_0);
  return std::min(std::max(settings_.qos, wants_answer ? 1 : 0), habits_.limits.highest_qos);
}

void Sender::send(Outbox::Publish publish, const Attempt& attempt, BrokerRules::Verdict verdict, int qos) {
  if (verdict != BrokerRules::Verdict::withhold && is_oversized(attempt)) {
    events_.refused(rules_.refused(attempt, reason::packet_too_large));
    verdict = BrokerRules::Verdict::withhold;
  }
  if (verdict == BrokerRules::Verdict::withhold) {
    if (publish.done) publish.done();
    return;
  }
  if (verdict == BrokerRules::Verdict::send_for_an_answer) rules_.sent_for_an_answer();
  const bool is_awaited = verdict != BrokerRules::Verdict::send || publish.done;
  const auto ticket = is_awaited ? await_publication(attempt, verdict == BrokerRules::Verdict::try_alone, qos,
                                                     std::move(publish.done))
                                 : 0;
  // The pace may catch up by 20 ms, which makes up for timers that fire late.
  const auto pace = std::max(habits_.between_retained, settings_.between_retained);
  if (attempt.retained && pace != Duration{})
    next_retained_at_ = std::max(next_retained_at_, timers_.now() - 20ms) + pace;
  window_.sent(attempt.size);
  events_.sent(publish.message);
  transport_.publish(std::move(publish.message), qos, qos == 0 ? 0 : ticket);
  if (ticket != 0) follow_with_ping(ticket);
}

Ticket Sender::await_publication(const Attempt& attempt, bool is_trial, int qos, std::function<void()> done) {
  if (is_trial) on_trial_ = attempt;
  const auto ticket = await([this, attempt, is_trial, done = std::move(done)](const std::vector<int>& codes) {
    if (is_trial) on_trial_.reset();
    if (!codes.empty() && codes.front() >= reason::failure) {
      // A refusal for another reason than topic or size, such as a quota, is temporary. It is not reported
      // for a retained message, which ReadBack finds missing and has sent again.
      const auto refusal = rules_.refused(attempt, codes.front());
      if (refusal.cause != Refusal::Cause::unknown || !attempt.retained) events_.refused(refusal);
    } else if (is_trial) {
      rules_.passed(attempt);
      events_.accepted(attempt);
    }
    if (done) done();
  });
  // A trial waits for the pong because a broker may acknowledge first and hang up afterwards. At QoS 0, the
  // pong is the only answer.
  awaited_[ticket].needs_pong = is_trial || qos == 0;
  if (qos == 0) awaited_[ticket].codes.emplace();
  return ticket;
}

void Sender::send(Outbox::Subscribe subscribe) {
  const auto attempt = attempt_at(subscribe.filters.front());
  const auto verdict = rules_.judge(attempt);
  if (verdict == BrokerRules::Verdict::withhold) {
    if (!subscribe.is_probe) events_.refused({attempt, Refusal::Cause::topic, Refusal::Sign::hang_up});
    if (subscribe.done) subscribe.done(reason::failure);
    return;
  }
  const bool is_trial = verdict == BrokerRules::Verdict::try_alone || subscribe.is_probe;
  if (is_trial) on_trial_ = attempt;
  const auto ticket = await([this, subscribe, attempt, is_trial](const std::vector<int>& codes) {
    if (is_trial) {
      on_trial_.reset();
      rules_.passed(attempt);
    }
    subscribed(subscribe, codes);
  });
  transport_.subscribe(subscribe.filters, subscribe.qos, ticket);
  if (is_trial || subscribe.done) {
    follow_with_ping(ticket);
  } else {
    awaited_[ticket].give_up_at = timers_.now() + 5min;
    give_up_.set_by(awaited_[ticket].give_up_at);
  }
}

void Sender::subscribed(const Outbox::Subscribe& subscribe, const std::vector<int>& codes) {
  const auto refusal = std::ranges::find_if(codes, [](int code) { return code >= reason::failure; });
  if (refusal != codes.end() && !subscribe.is_probe) {
    const auto place =
        std::min(static_cast<std::size_t>(refusal - codes.begin()), subscribe.filters.size() - 1);
    events_.refused({attempt_at(subscribe.filters[place]), Refusal::Cause::topic, Refusal::Sign::answer});
  } else if (refusal == codes.end() && !codes.empty()) {
    events_.accepted(attempt_at(subscribe.filters.front()));
  }
  if (subscribe.done) subscribe.done(codes.empty() ? subscribe.qos : codes.front());
}

Ticket Sender::await(Answered done) {
  awaited_[++last_ticket_] = {std::move(done)};
  return last_ticket_;
}

void Sender::follow_with_ping(Ticket ticket) {
  ping([this, ticket] {
    const auto found = awaited_.find(ticket);
    if (found == awaited_.end()) return;
    auto& awaited = found->second;
    awaited.needs_pong = false;
    awaited.give_up_at = timers_.now() + time_to_answer;
    if (awaited.codes) {
      finish(ticket);
    } else {
      give_up_.set_by(awaited.give_up_at);
    }
  });
}

void Sender::finish(Ticket ticket) {
  const auto awaited = std::move(awaited_.extract(ticket).mapped());
  awaited.done(awaited.codes.value_or(std::vector<int>{}));
}

void Sender::give_up_on_answers() {
  std::vector<Ticket> overdue;
  for (const auto& [ticket, awaited] : awaited_) {
    if (awaited.give_up_at <= timers_.now()) {
      overdue.push_back(ticket);
    } else {
      give_up_.set_by(awaited.give_up_at);
    }
  }
  for (const auto ticket : overdue) finish(ticket);
  wake();
}

// Paho has no call for PINGREQ.
void Sender::ping(std::function<void()> on_pong) {
  if (on_pong) ++pongs_wanted_;
  window_.pinged(timers_.now(), std::move(on_pong));
  transport_.unsubscribe({unused_filter}, ping_ticket);
}

void Sender::nudge() {
  const bool is_busy = transport_.is_sending() || !awaited_.empty() || pongs_wanted_ > 0;
  if (is_busy && !transport_.nudge()) nudge_.set_in(nudge_delay);
}

// The pong may be among the events that we have yet to take, and that wait is not the broker's fault.
Duration Sender::overdue() const {
  return window_.overdue(std::min(timers_.now(), transport_.unread_since()));
}

void Sender::keep_warm() {
  notice_standstill();
  const auto total = std::max(transport_.bytes_received(), bytes_received_);
  window_.received(static_cast<std::size_t>(total - std::exchange(bytes_received_, total)));
  if (overdue() > hung_after) {
    on_fault_(Fault::no_answer);
    return;
  }
  if (lacks_room_since_ == never) {
    ping();
  } else {
    watch_acknowledgements();
  }
  warmer_.set_in(warming_interval);
}

// The wait starts with a pong, which shows that the broker has had the messages, however slow the link is.
void Sender::watch_acknowledgements() {
  ping([this, since = lacks_room_since_] {
    if (since == lacks_room_since_) unacknowledged_.set_within(time_to_acknowledge);
  });
}

// If the process has stood still, as under SIGSTOP, then the broker is not to blame for the silence, and
// whatever it sends before the next pong may have waited all that time.
bool Sender::notice_standstill() {
  const auto since = std::exchange(awake_at_, timers_.now());
  if (awake_at_ - since < shortest_standstill) return false;
  unread_since_ = std::min(unread_since_, since);
  window_.restart_wait(awake_at_);
  unacknowledged_.cancel();
  ping([this, number = ++standstills_] {
    if (number == standstills_) unread_since_ = never;
  });
  return true;
}

}  // namespace planar::mqtt
