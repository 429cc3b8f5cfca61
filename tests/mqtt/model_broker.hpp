// A model of a broker on a fake clock, with the quirks of real ones (its habits) to switch on. Its Client is
// the Transport that tests use in place of Paho.
#pragma once

#include <functional>
#include <map>
#include <set>

#include "mqtt/client/transport.hpp"
#include "protocol/support/time.hpp"

namespace planar::testing {

class ModelBroker {
 public:
  enum class Status { taken, dropped, unacknowledged, passed_on_unstored, refused, hung_up_on };
  struct Habits {
    bool is_up = true;
    bool is_hung = false;
    Time reads_nothing_until = long_ago;
    bool is_v5 = true;
    int highest_qos = 2;
    // How long each topic's replay takes, or nullopt for a replay that is lost.
    std::function<std::optional<Duration>(const std::string& topic)> replay_delay = [](auto&) { return 0s; };
    bool replays_to_wildcards = true;
    bool wildcards_skip_parents = false;
    // A replay has the value from when it is delivered, not from when it was asked for.
    bool reads_store_late = false;
    bool stores_everything = false;
    std::function<Status(const mqtt::Message&, int qos)> fate_of = [](auto&, int) { return Status::taken; };
    std::function<Status(const std::string& filter)> fate_of_subscription = [](auto&) {
      return Status::taken;
    };
    Duration time_for_a_byte{};  // on the way to the broker
  };

  class Client final : public mqtt::Transport {
   public:
    explicit Client(ModelBroker& broker);
    ~Client() override;

    void drop(int reason_code = mqtt::reason::none);
    mqtt::TransportEvents& events() { return *events_; }
    std::size_t subscriptions() const { return filters_.size(); }

    void open(const mqtt::BrokerUrl& url, const mqtt::BrokerSettings& settings,
              const std::optional<mqtt::Message>& will, mqtt::TransportEvents& events) override;
    void close() override;
    bool has_room_at(int qos) override;
    bool is_sending() const override { return is_stuck; }
    bool nudge() override;
    std::uint64_t bytes_received() const override { return 0; }
    Time unread_since() const override { return is_behind_since; }
    void publish(mqtt::Message message, int qos, mqtt::Ticket ticket) override;
    void subscribe(const std::vector<std::string>& filters, int qos, mqtt::Ticket ticket) override;
    void unsubscribe(const std::vector<std::string>& filters, mqtt::Ticket ticket) override;

    std::vector<Time> attempts;
    std::function<void(std::string_view verb, const std::vector<std::string>& topics)> on_packet =
        [](auto, auto&) {};
    bool is_stuck = false;  // until a nudge wakes it
    Time is_behind_since = never;
    int nudges_to_ignore = 0;
    std::size_t most_subscriptions = 0;
    std::size_t packets = 0;  // publications and subscriptions only, so pings don't count

   private:
    friend ModelBroker;
    // Each does nothing once the connection has ended.
    void later(Duration delay, std::function<void()> action);
    void to_broker(std::size_t bytes, std::function<void()> action);
    void answer(mqtt::Ticket ticket, const std::vector<int>& codes);
    void acknowledge();
    void deliver(const mqtt::Message& message, Duration delay = {});
    bool matches(const std::string& filter, const std::string& topic) const;
    void replay(const std::string& filter);

    ModelBroker& broker_;
    mqtt::TransportEvents* events_ = nullptr;
    std::shared_ptr<bool> is_open_ = std::make_shared<bool>();
    std::optional<mqtt::Message> will_;
    std::set<std::string> filters_;
    Time line_is_free_at_ = long_ago;
    int unacknowledged_ = 0;
    bool wants_room_ = false;
  };

  explicit ModelBroker(const Time& now) : now_(now) {}

  // Publishes as another client would.
  void publish(const mqtt::Message& message) { take(message, nullptr, true); }

  Time next_event() const { return events_.empty() ? never : events_.begin()->first; }
  void run_due();

  Habits habits;
  std::map<std::string, std::string> store;
  // The payloads that each topic has had, and the topics in the order of their messages.
  std::map<std::string, std::vector<std::string>> history;
  std::vector<std::string> order;

 private:
  void take(const mqtt::Message& message, const Client* sender, bool may_store);

  const Time& now_;
  std::multimap<Time, std::function<void()>> events_;
  std::set<Client*> clients_;
};

}  // namespace planar::testing
