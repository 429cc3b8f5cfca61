#include "mqtt/health/doctor.hpp"

#include <memory>

#include "mqtt/client/advice.hpp"
#include "mqtt/health/consequence.hpp"
#include "mqtt/hub/replay_reader.hpp"
#include "mqtt/hub/store_probe.hpp"
#include "protocol/profile/code.hpp"
#include "protocol/support/random_token.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration time_for_all_checks = 17s;
constexpr Duration time_to_tidy_up = 1s;
constexpr Duration time_for_a_replay = 6s;
constexpr Duration least_time_for_an_echo = 500ms;

class Doctor {
 public:
  Doctor(ClientIo io, const DoctorSettings& settings)
      : settings_(settings),
        topics_(settings.topics),
        timers_(io.timers),
        client_(std::move(io), settings.broker, "doctor", Message{own_topic_, "gone"},
                [this](const Message& message) { take(message); }) {}

  std::vector<CheckResult> run() {
    client_.end_by(client_.now() + time_for_all_checks);
    if (check_connecting() && check_round_trip()) {
      check_qos();
      check_retention();
      check_permissions();
      check_size();
    }
    tidy_up();
    return std::move(results_);
  }

 private:
  enum class Passage { passed, not_subscribed, not_passed, untried };

  void add(std::string check, bool ok, std::string detail) {
    results_.push_back({std::move(check), ok, std::move(detail)});
  }

  void take(const Message& message) {
    if (probe_.take(message) || message.topic.find(id_) == std::string::npos) return;
    arrivals_.emplace(message.topic, digest(message.payload));
    if (message.retained) replays_.emplace(message.topic, digest(message.payload));
  }

  bool check_connecting() {
    const auto connected = client_.await_connection();
    auto& connection = client_.connection();
    habits_ = connection.habits();
    if (!connected) {
      add("connecting", false, "MQTT will not work: " + connected.error());
      return false;
    }
    add("connecting", true, "connected to " + connection.url().text());
    add("MQTT version", true,
        habits_.limits.is_v5 ? "5" : "3.1.1, which has no response topics; use request_id in JSON requests");
    return true;
  }

  bool check_round_trip() {
    client_.sync();
    const auto began = client_.now();
    probe_.begin();
    probing_.start(probe_.verdict());
    const auto& habits = client_.connection().habits();
    client_.wait_connected([&] { return habits.echoes || !probing_.is_running(); }, time_for_a_replay);
    habits_ = habits;
    round_trip_ = client_.now() - began;
    if (habits_.echoes) {
      add("round trip", true, fmt::format("a message came back, {} ms after subscribing", round_trip_ / 1ms));
    } else if (habits_.stores_everything) {
      add("round trip", true,
          "this server stores every message and echoes none, which the gateway copes with");
    } else {
      add("round trip", false,
          advice::not_passed_on(own_topic_).message + advice::odd_characters_in(own_topic_));
    }
    probing_.cancel();
    end_subscription(own_filter_);
    return results_.back().ok;
  }

  void check_qos() {
    if (!is_connected()) return;
    const int wanted = settings_.broker.qos;
    const int highest = client_.connection().habits().limits.highest_qos;
    add("QoS", highest >= wanted,
        highest >= wanted ? fmt::format("{} is taken", wanted)
                          : advice::qos_unsupported(wanted, highest).message);
  }

  void check_retention() {
    const auto message = retained_message(own_topic_, "retained by planar2mqtt doctor");
    const bool is_taken = is_connected() && publish(message);
    const auto by_name = replay_time(own_topic_, message, is_taken ? time_for_a_replay : Duration{});
    const auto by_wildcard =
        replay_time(own_filter_, message, least_time_for_an_echo + 2 * by_name.value_or(Duration{}));
    if (is_taken && is_connected()) publish(retained_message(own_topic_, ""));
    const auto took = [](Duration time) { return fmt::format("after {} ms", time / 1ms); };
    const auto not_retained = advice::not_retained().message;

    const bool is_kept = by_name || by_wildcard;
    add("retained messages", is_kept, is_kept ? "they are kept" : not_retained);
    // A server that stores everything gives the gateway what it needs through its wildcards.
    const bool copes_without_names = by_wildcard && habits_.stores_everything;
    add("replay by name", by_name || copes_without_names,
        by_name               ? took(*by_name)
        : copes_without_names ? "none, which the gateway copes with"
                              : not_retained);
    add("replay to a wildcard", is_kept,
        by_wildcard ? took(*by_wildcard)
        : is_kept ? "none, which the gateway copes with by asking by name; Home Assistant gets discovery at "
                    "its birth"
                  : not_retained);
  }

  std::optional<Duration> replay_time(const std::string& filter, const Message& message, Duration longest) {
    if (!is_connected()) return std::nullopt;
    arrivals_.clear();
    replays_.clear();
    const auto began = client_.now();
    const auto& seen = habits_.stores_everything ? arrivals_ : replays_;
    client_.connection().subscribe_briefly({filter});
    const bool came = client_.wait_connected(
        [&] { return seen.contains({message.topic, digest(message.payload)}); }, longest);
    const auto took = client_.now() - began;
    end_subscription(filter);
    return came ? std::optional{took} : std::nullopt;
  }

  void check_permissions() {
    const auto power = protocol::power_code;
    check_topic("requests", topics_.set(id_, power), topics_.set("+", "#"));
    check_topic("gets", topics_.get(id_, power), topics_.get("+", "#"));
    check_topic("results", topics_.result(id_));
    check_topic("events", topics_.event(id_));
    check_topic("states", topics_.state(id_, power));
    check_topic("availability", topics_.availability(id_));
    check_topic("status", topics_.status(id_));
    if (settings_.snapshots) check_topic("snapshots", topics_.snapshot(id_));
    if (settings_.numeric) check_topic("numbers", topics_.numeric(id_, power));
    if (settings_.groups) check_topic("groups' members", topics_.members(id_));
    check_topic("info", topics_.info(id_), topics_.info("+"));
    if (settings_.discovery_prefix.empty()) return;
    std::set<std::string> kinds;
    for (const auto& topic : settings_.discovery_topics(id_)) {
      if (const auto kind = kind_of(topic); kinds.insert(kind).second) check_topic(kind, topic);
    }
    check_birth_topic();
  }

  // The test message is empty and not retained, so it changes no display, makes no entity and is stored by no
  // broker. But a server that stores everything passes on only what it stores.
  void check_topic(const std::string& name, const std::string& topic, const std::string& filter = {}) {
    const auto check = "permission for " + name;
    const bool is_discovery = !is_within(topic, topics_.base);
    auto passage = Passage::not_passed;
    // Home Assistant warns of an empty document for a device that it doesn't know. So a sibling topic is
    // tried first, and the real one only if that fails.
    if (is_discovery) passage = pass({topic.substr(0, topic.rfind('/')) + "/doctor", ""}, {});
    if (passage != Passage::passed) passage = pass({topic, ""}, filter);
    const auto kind = kind_of(topic);
    switch (passage) {
      case Passage::passed: add(check, true, "may write and read " + kind); break;
      case Passage::untried: add_untried(check); break;
      case Passage::not_subscribed:
        add(check, false,
            advice::subscription_refused(kind,
                                         consequence_of_refusing(topics_, topic, Attempt::Verb::subscribe))
                .message);
        break;
      case Passage::not_passed:
        add(check, false,
            advice::publish_refused(topic, kind,
                                    topics_.is_request(topic)
                                        ? "requests don't reach the gateway, or old ones can't be cleared"
                                        : consequence_of_refusing(topics_, topic, Attempt::Verb::publish))
                .message);
    }
  }

  // Publishing to Home Assistant's status topic would make every device announce itself again, so only the
  // subscription is checked.
  void check_birth_topic() {
    const auto topic = settings_.discovery_prefix + "/status";
    const auto check = "permission for " + topic;
    if (!is_connected()) {
      add_untried(check);
    } else if (subscribe(topic)) {
      add(check, true, "may subscribe to it");
    } else {
      add(check, false,
          advice::subscription_refused(topic,
                                       consequence_of_refusing(topics_, topic, Attempt::Verb::subscribe))
              .message);
    }
  }

  void check_size() {
    const std::string check = "message size";
    const auto size = settings_.discovery_size;
    const auto passage = pass({own_topic_, std::string(size, '.')}, {});
    if (passage == Passage::untried) {
      add_untried(check);
    } else if (passage == Passage::passed) {
      add(check, true, fmt::format("{} bytes, as in a discovery document, got through", size));
    } else if (settings_.discovery_prefix.empty()) {
      add(check, true,
          fmt::format("{} bytes did not get through, which only Home Assistant's discovery needs", size));
    } else {
      add(check, false, advice::too_large("a display's document", size, true).message);
    }
  }

  Passage pass(Message message, std::string filter) {
    if (!is_connected()) return Passage::untried;
    const bool echoes = habits_.echoes;
    if (filter.empty()) filter = message.topic;
    arrivals_.clear();
    if (!echoes) publish(message);
    if (!subscribe(filter)) return client_.is_out_of_time() ? Passage::untried : Passage::not_subscribed;
    // A server that stores everything has no permissions to check, and can't be relied on to give an empty
    // value back.
    bool passed = !echoes && message.payload.empty();
    if (!passed && (!echoes || publish(message))) {
      const auto has_come = [&] { return arrivals_.contains({message.topic, digest(message.payload)}); };
      passed = client_.wait_connected(has_come, least_time_for_an_echo + 2 * round_trip_) ||
               (client_.sync() && has_come());
    }
    end_subscription(filter);
    return passed ? Passage::passed : client_.is_out_of_time() ? Passage::untried : Passage::not_passed;
  }

  // Each returns false where the broker refused or hung up.
  bool subscribe(const std::string& filter) {
    const auto granted = std::make_shared<std::optional<int>>();
    client_.connection().subscribe(filter, [granted](int qos) { *granted = qos; });
    client_.wait_connected([&] { return granted->has_value(); }, time_for_all_checks);
    return granted->value_or(reason::failure) < reason::failure;
  }

  void end_subscription(const std::string& filter) {
    client_.pause(ReplayReader::pause_before_unsubscribing);
    client_.connection().end_subscription(filter);
  }

  bool publish(const Message& message) {
    const auto is_done = std::make_shared<bool>();
    client_.take_refusal();
    client_.connection().send_confirmed(message, [is_done] { *is_done = true; });
    return client_.wait_connected([&] { return *is_done; }, time_for_all_checks) && !client_.take_refusal();
  }

  bool is_connected() {
    client_.connection().rules().lift_bans();
    return !client_.is_out_of_time() && client_.await_connection();
  }

  void add_untried(std::string check) {
    add(std::move(check), false, "not tried, since the broker was lost or too slow; run this again");
  }

  std::string kind_of(std::string_view topic) const {
    return topics_.kind_of(topic, settings_.discovery_prefix);
  }

  // Clears our topic once more, in case time ran out before it was cleared, or the server also stores
  // messages that are not retained.
  void tidy_up() {
    client_.end_by(client_.now() + time_to_tidy_up);
    if (client_.connection().is_connected()) publish(retained_message(own_topic_, ""));
  }

  const DoctorSettings& settings_;
  const Topics& topics_;
  TimerQueue& timers_;
  const std::string id_ = "doctor-" + random_token();
  const std::string own_topic_ = topics_.of_gateway(topics_.gateway, id_);
  const std::string own_filter_ = topics_.of_gateway("+", id_);
  BlockingClient client_;
  BrokerHabits habits_;  // as first found, since some checks make the broker hang up
  Sequence probing_{timers_};
  StoreProbe probe_{client_.connection(), probing_, topics_, id_, id_};
  Duration round_trip_{};
  std::set<std::pair<std::string, std::size_t>> arrivals_;  // topics, with their payloads' digests
  std::set<std::pair<std::string, std::size_t>> replays_;
  std::vector<CheckResult> results_;
};

}  // namespace

std::vector<CheckResult> examine_broker(ClientIo io, const DoctorSettings& settings) {
  return Doctor(std::move(io), settings).run();
}

}  // namespace planar::mqtt
