#include "tests/mqtt/model_broker.hpp"

#include <algorithm>

#include "mqtt/api/topics.hpp"

namespace planar::testing {
namespace {

constexpr Duration one_way = 500us;
constexpr int most_unacknowledged = 10;  // as with Paho

}  // namespace

ModelBroker::Client::Client(ModelBroker& broker) : broker_(broker) { broker_.clients_.insert(this); }

ModelBroker::Client::~Client() {
  close();
  broker_.clients_.erase(this);
}

void ModelBroker::Client::drop(int reason_code) {
  const auto will = will_;
  close();
  if (will) broker_.take(*will, this, true);
  later(one_way, [this, reason_code] { events_->lost("the connection closed", reason_code); });
}

void ModelBroker::Client::open(const mqtt::BrokerUrl& /*url*/, const mqtt::BrokerSettings& /*settings*/,
                               const std::optional<mqtt::Message>& will, mqtt::TransportEvents& events) {
  events_ = &events;
  attempts.push_back(broker_.now_);
  later(4 * one_way, [this, will] {
    const auto& habits = broker_.habits;
    if (!habits.is_up || habits.is_hung) {
      events_->opened(fail("Connection refused"));
      return;
    }
    will_ = will;
    *is_open_ = true;
    events_->opened(
        mqtt::BrokerLimits{.is_v5 = habits.is_v5, .highest_qos = habits.is_v5 ? habits.highest_qos : 2});
  });
}

void ModelBroker::Client::close() {
  is_open_ = std::make_shared<bool>();
  filters_.clear();
  will_.reset();
  line_is_free_at_ = long_ago;
  unacknowledged_ = 0;
}

bool ModelBroker::Client::has_room_at(int qos) {
  const bool has_room = qos == 0 || unacknowledged_ < most_unacknowledged;
  wants_room_ = wants_room_ || !has_room;
  return has_room;
}

void ModelBroker::Client::acknowledge() {
  if (--unacknowledged_ > most_unacknowledged / 2 || !wants_room_) return;
  wants_room_ = false;
  events_->has_room();
}

bool ModelBroker::Client::nudge() {
  if (nudges_to_ignore > 0) {
    --nudges_to_ignore;
    return false;
  }
  is_stuck = false;
  return true;
}

void ModelBroker::Client::publish(mqtt::Message message, int qos, mqtt::Ticket ticket) {
  ++packets;
  if (qos > 0) ++unacknowledged_;
  on_packet(message.retained ? "RETAIN" : "PUBLISH", {message.topic});
  to_broker(message.size(), [this, message, qos, ticket] {
    const auto status =
        qos > broker_.habits.highest_qos ? Status::hung_up_on : broker_.habits.fate_of(message, qos);
    if (status == Status::hung_up_on) {
      drop();
      return;
    }
    if (status == Status::unacknowledged) return;
    if (qos > 0) later(one_way, [this] { acknowledge(); });
    if (status == Status::taken || status == Status::passed_on_unstored)
      broker_.take(message, this, status == Status::taken);
    answer(ticket, {status == Status::refused ? mqtt::reason::not_authorised : mqtt::reason::none});
  });
}

void ModelBroker::Client::subscribe(const std::vector<std::string>& filters, int qos, mqtt::Ticket ticket) {
  ++packets;
  on_packet("SUBSCRIBE", filters);
  to_broker(0, [this, filters, qos, ticket] {
    std::vector<int> codes;
    for (const auto& filter : filters) {
      const auto status = broker_.habits.fate_of_subscription(filter);
      if (status == Status::hung_up_on) {
        drop();
        return;
      }
      codes.push_back(status == Status::taken ? std::min(qos, broker_.habits.highest_qos)
                                              : mqtt::reason::failure);
      if (status == Status::taken) filters_.insert(filter);
    }
    most_subscriptions = std::max(most_subscriptions, filters_.size());
    answer(ticket, codes);
    for (const auto& filter : filters) {
      if (filters_.contains(filter)) replay(filter);
    }
  });
}

void ModelBroker::Client::unsubscribe(const std::vector<std::string>& filters, mqtt::Ticket ticket) {
  if (filters.front() != mqtt::unused_filter) on_packet("UNSUBSCRIBE", filters);
  to_broker(0, [this, filters, ticket] {
    for (const auto& filter : filters) filters_.erase(filter);
    answer(ticket, {});
  });
}

void ModelBroker::Client::later(Duration delay, std::function<void()> action) {
  broker_.events_.emplace(broker_.now_ + delay,
                          [connection = std::weak_ptr(is_open_), action = std::move(action)] {
                            if (!connection.expired()) action();
                          });
}

void ModelBroker::Client::to_broker(std::size_t bytes, std::function<void()> action) {
  if (broker_.habits.is_hung || !*is_open_) return;
  line_is_free_at_ = std::max({line_is_free_at_, broker_.now_, broker_.habits.reads_nothing_until}) +
                     broker_.habits.time_for_a_byte * static_cast<int>(bytes);
  later(line_is_free_at_ - broker_.now_ + one_way, std::move(action));
}

void ModelBroker::Client::answer(mqtt::Ticket ticket, const std::vector<int>& codes) {
  if (ticket != 0) later(one_way, [this, ticket, codes] { events_->answered(ticket, codes); });
}

void ModelBroker::Client::deliver(const mqtt::Message& message, Duration delay) {
  later(one_way + delay, [this, message] { events_->received(message); });
}

bool ModelBroker::Client::matches(const std::string& filter, const std::string& topic) const {
  if (!mqtt::matches(filter, topic)) return false;
  const bool is_parent = std::ranges::count(topic, '/') < std::ranges::count(filter, '/');
  return !is_parent || !broker_.habits.wildcards_skip_parents;
}

void ModelBroker::Client::replay(const std::string& filter) {
  const auto& habits = broker_.habits;
  const auto wildcard = filter.find_first_of("+#");
  if (wildcard != std::string::npos && !habits.replays_to_wildcards) return;
  const auto root = filter.substr(0, wildcard == std::string::npos ? wildcard : wildcard - 1);
  for (auto entry = broker_.store.lower_bound(root);
       entry != broker_.store.end() && entry->first.starts_with(root); ++entry) {
    const auto& topic = entry->first;
    if (!matches(filter, topic)) continue;
    const auto delay = habits.replay_delay(topic);
    if (!delay) continue;
    if (!habits.reads_store_late) {
      deliver({topic, entry->second, !habits.stores_everything}, *delay);
      continue;
    }
    later(*delay, [this, topic] {
      if (const auto found = broker_.store.find(topic); found != broker_.store.end())
        deliver({topic, found->second, !broker_.habits.stores_everything});
    });
  }
}

void ModelBroker::run_due() {
  while (next_event() <= now_) events_.extract(events_.begin()).mapped()();
}

void ModelBroker::take(const mqtt::Message& message, const Client* sender, bool may_store) {
  history[message.topic].push_back(message.payload);
  order.push_back(message.topic);
  if (habits.stores_everything || (message.retained && may_store && !message.payload.empty())) {
    store[message.topic] = message.payload;
  } else if (message.retained && may_store) {
    store.erase(message.topic);
  }
  auto live = message;
  live.retained = message.retained && habits.stores_everything;
  for (auto* client : clients_) {
    if (client == sender && habits.stores_everything) continue;
    if (std::ranges::any_of(client->filters_,
                            [&](const auto& filter) { return client->matches(filter, live.topic); }))
      client->deliver(live);
  }
}

}  // namespace planar::testing
