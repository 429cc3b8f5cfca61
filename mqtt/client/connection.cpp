#include "mqtt/client/connection.hpp"

#include "mqtt/client/advice.hpp"
#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

// AWS IoT Core takes no more filters than this in one packet.
constexpr std::size_t filters_in_a_packet = 8;

}  // namespace

Connection::Connection(Transport& transport, TimerQueue& timers, Problems& problems, BrokerSettings settings,
                       std::optional<Message> will, ConnectionEvents& events)
    : transport_(transport),
      timers_(timers),
      problems_(problems),
      settings_(std::move(settings)),
      will_(std::move(will)),
      events_(events) {
  retry_.set_soon();
}

void Connection::send(Message message) {
  if (message.retained) {
    push(Outbox::Publish{std::move(message)});
  } else if (outbox_.bytes() > Outbox::most_bytes) {
    problems_.report_overload(
        "the broker is not taking messages as fast as they are made, so results are being dropped");
  } else {
    outbox_.push(Outbox::Publish{std::move(message)});
    wake();
  }
}

void Connection::send_confirmed(Message message, std::function<void()> done) {
  push(Outbox::Publish{std::move(message), std::move(done)});
}

void Connection::subscribe(const std::string& filter, std::function<void(int)> done) {
  if (!is_connected()) return;
  lasting_filters_.try_emplace(filter);
  push(Outbox::Subscribe{{filter}, settings_.qos, [this, filter, done = std::move(done)](int granted) {
                           lasting_filters_[filter] = granted >= reason::failure;
                           if (done) done(granted);
                         }});
}

void Connection::subscribe_if_allowed(const std::string& filter) {
  if (!is_connected()) return;
  optional_filters_.insert(filter);
  lasting_filters_.try_emplace(filter);
  push(Outbox::Subscribe{.filters = {filter}, .qos = settings_.qos, .is_probe = true});
}

void Connection::end_subscription(const std::string& filter) {
  lasting_filters_.erase(filter);
  unsubscribe({filter});
}

// Each packet holds one kind of topic, so that if the broker hangs up on it, we know which kind it refuses.
void Connection::subscribe_briefly(const std::vector<std::string>& filters) {
  if (!is_connected()) return;
  std::map<std::pair<Attempt::Verb, std::string>, std::vector<std::string>> packets;
  for (const auto& filter : filters) {
    if (lasting_filters_.contains(filter)) continue;
    auto attempt = sender_->attempt_at(filter);
    auto& packet = packets[{attempt.verb, std::move(attempt.kind)}];
    packet.push_back(filter);
    if (packet.size() == filters_in_a_packet) push(Outbox::Subscribe{std::exchange(packet, {}), 0});
  }
  for (auto& [kind, packet] : packets) {
    if (!packet.empty()) push(Outbox::Subscribe{std::move(packet), 0});
  }
}

void Connection::unsubscribe(std::vector<std::string> filters) {
  std::erase_if(filters, [&](const std::string& filter) { return lasting_filters_.contains(filter); });
  for (auto first = filters.begin(); first != filters.end();) {
    const auto last = std::ranges::next(first, filters_in_a_packet, filters.end());
    push(Outbox::Unsubscribe{{std::exchange(first, last), last}});
  }
}

void Connection::sync(std::function<void()> done) { push(Outbox::Ping{std::move(done)}); }

void Connection::wake() {
  if (sender_) sender_->wake();
}

void Connection::renew_refused_subscriptions() {
  for (const auto& [filter, was_refused] : lasting_filters_) {
    if (was_refused) subscribe(filter);
  }
}

void Connection::reconfigure(BrokerSettings settings) {
  settings_ = std::move(settings);
  if (!is_connected() || is_listed(url_)) return;
  // The features are told at once, so that they send this broker nothing more. We publish the will ourselves,
  // because a broker discards it on a clean disconnect.
  cause_to_leave_ = "it is no longer in the configuration";
  events_.disconnected(cause_to_leave_);
  if (will_) send(*will_);
  drain([this] {
    if (is_connected()) leave_.set_soon();
  });
}

void Connection::drain(std::function<void()> done) {
  if (!is_connected()) {
    done();
    return;
  }
  sender_->stop_taking_backlog();
  on_drained_ = std::move(done);
  sync([this] {
    if (on_drained_) std::exchange(on_drained_, {})();
  });
}

bool Connection::is_listed(const BrokerUrl& url) const {
  return std::ranges::count(settings_.urls, url.text(), &BrokerUrl::text) > 0;
}

void Connection::push(Outbox::Packet packet) {
  if (!is_connected()) return;
  outbox_.push(std::move(packet));
  wake();
}

void Connection::open() {
  if (!is_listed(url_)) reconnects_.start_from_the_first();
  url_ = reconnects_.url_among(settings_.urls);
  transport_.open(url_, settings_, will_, *this);
}

void Connection::opened(const Expected<BrokerLimits>& outcome) {
  // A reload removed this URL while the attempt was under way.
  if (!is_listed(url_)) {
    transport_.close();
    retry_.set_soon();
    return;
  }
  if (!outcome) {
    transport_.close();
    const auto cause = fmt::format("can't connect to the broker at {}: {}", url_.text(), outcome.error());
    last_failure_ = cause;
    log_.failed(cause, timers_.now());
    // The broker is away, so it was not a packet of ours that ended the last connection.
    if (connections_ > 0) rules_.forget_all();
    retry_.set_in(reconnects_.failed(settings_.urls.size()));
    if (reconnects_.has_tried_all(settings_.urls.size())) events_.unreachable(cause);
    return;
  }
  const auto news =
      fmt::format("connected to the broker at {} with MQTT {}", url_.text(), outcome->is_v5 ? "5" : "3.1.1");
  // Other losses of the broker go through log_, which says when they have ended.
  if (!log_.recovered(news) && (connections_ == 0 || was_lost_to_a_packet_)) log::info("{}", news);
  ++connections_;
  reconnects_.connected(timers_.now());
  undisputed_.set_in(ReconnectPolicy::undisputed_after);
  habits() = {.limits = *outcome};
  if (!problems_.has(problem::not_acknowledged)) pace_after_lost_acknowledgements_ = {};
  sender_.emplace(
      transport_, timers_, outbox_, rules_, events_,
      Sender::Settings{settings_.qos, settings_.urls.size() > 1, pace_after_lost_acknowledgements_},
      [this](Sender::Fault fault) { leave_for(fault); });
  // Subscriptions go before the results that have waited, so that no request is missed meanwhile.
  auto results = outbox_.take_results();
  find_highest_qos();
  events_.connected();
  while (!results.empty()) outbox_.push(results.pop());
}

// A broker hangs up on a message whose QoS it lacks. In MQTT 3.1.1, the only way to learn its highest QoS is
// to subscribe and see what it grants.
void Connection::find_highest_qos() {
  if (habits().limits.is_v5 || !will_) {
    check_qos();
    return;
  }
  const auto take = [this](int granted) {
    habits().limits.highest_qos = granted < reason::failure ? granted : settings_.qos;
    check_qos();
  };
  push(Outbox::Subscribe{{will_->topic}, std::max(settings_.qos, 1), take, true});
  unsubscribe({will_->topic});
}

void Connection::check_qos() {
  if (const int highest = habits().limits.highest_qos; highest < settings_.qos) {
    problems_.report(advice::qos_unsupported(settings_.qos, highest));
  } else {
    problems_.resolve(problem::qos_unsupported);
  }
}

// Only a new connection frees the places of messages that were never acknowledged. The likely cause is a
// limit on the rate, so that one sends more slowly.
void Connection::leave_for(Sender::Fault fault) {
  cause_to_leave_ = "it stopped answering";
  if (fault == Sender::Fault::no_acknowledgement) {
    cause_to_leave_ = "it stopped acknowledging messages";
    auto& pace = pace_after_lost_acknowledgements_;
    pace = std::clamp<Duration>(2 * pace, 20ms, 200ms);
    problems_.report_until_calm(
        {problem::not_acknowledged,
         fmt::format("the broker at {} took messages without acknowledging them, as one does that limits "
                     "their rate, so some results may be lost; the gateway connected again and sends more "
                     "slowly; raise the broker's limit",
                     url_.text())},
        10min);
  }
  leave_.set_soon();
}

void Connection::lost(const std::string& cause, int reason_code) {
  const auto suspect = sender_->on_trial();
  const bool may_be_its_fault = reason_code == reason::none || reason_code == reason::not_authorised ||
                                reason_code == reason::topic_name_invalid ||
                                reason_code == reason::packet_too_large;
  if (suspect && may_be_its_fault) {
    // This is not a warning: if the packet proves to be at fault, one warning that names the cause follows.
    log::info("lost the broker at {} just after sending it a packet for {}", url_.text(), suspect->topic);
    const auto refusal = rules_.hung_up_on(*suspect, reason_code);
    close({}, reconnects_.lost_to_a_packet());
    if (refusal) events_.refused(*refusal);
    return;
  }
  close(cause, reconnects_.lost(timers_.now(), reason_code, settings_.client_id_is_fixed));
  if (reconnects_.shares_client_id())
    problems_.report(
        advice::client_id_shared(settings_.client_id, reason_code == reason::session_taken_over));
}

// `cause` is empty where a packet of ours may have ended the connection.
void Connection::close(const std::string& cause, Duration pause) {
  was_lost_to_a_packet_ = cause.empty();
  if (!cause.empty()) {
    last_failure_ = fmt::format("lost the broker at {}: {}", url_.text(), cause);
    log_.failed(last_failure_, timers_.now());
    rules_.start_afresh();
  }
  transport_.close();
  sender_.reset();
  outbox_ = outbox_.take_results();
  lasting_filters_.clear();
  leave_.cancel();
  undisputed_.cancel();
  retry_.set_in(pause);
  events_.disconnected(cause.empty() ? "it hung up" : cause);
  if (on_drained_) std::exchange(on_drained_, {})();
}

void Connection::received(Message message) {
  message.replayed = message.retained;
  message.arrived = std::min(message.arrived, sender_->time_of_arrival());
  events_.received(std::move(message));
}

void Connection::shed(const Message& message) {
  problems_.report_overload(
      message.topic.empty()
          ? "messages come faster than the gateway can even refuse them, so some get no result"
          : "requests come faster than the gateway can take them, so some get `busy`");
  if (!message.topic.empty()) events_.shed(message);
}

void Connection::answered(Ticket ticket, const std::vector<int>& codes) { sender_->answered(ticket, codes); }

}  // namespace planar::mqtt
