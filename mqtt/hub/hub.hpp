// Joins the features to one connection. On each new one it holds incoming messages back until it knows how to
// tell a replay (from the broker's store) from a live message: see shake_hands().
#pragma once

#include "mqtt/hub/feature.hpp"
#include "mqtt/hub/fetcher.hpp"
#include "mqtt/hub/registry.hpp"
#include "mqtt/hub/store_probe.hpp"
#include "mqtt/hub/wildcard_probe.hpp"

namespace planar::mqtt {

struct HubSettings {
  BrokerSettings broker{};
  Topics topics{};
  std::string reserved_root{};  // the prefix of Home Assistant's topics
  std::string token{};          // different for each process
  bool numeric = false;
};

class Hub final : ConnectionEvents {
 public:
  // News that only one feature takes. That feature puts its function here.
  struct Calls {
    std::function<void(const Message&)> sent = [](const Message&) {};
    // The broker acknowledged the packet. That is no proof of delivery: in MQTT 3.1.1, a broker also
    // acknowledges a message that it drops.
    std::function<void(const Attempt&)> accepted = [](const Attempt&) {};
    std::function<void(const Refusal&)> refused = [](const Refusal&) {};
    // A live message came while too many were waiting, and a long payload has been discarded.
    std::function<void(const Message&)> shed = [](const Message&) {};
    // Something that the gateway's own info lists has changed.
    std::function<void()> gateway_info_changed = [] {};
  };

  Hub(Transport& transport, driver::Core& core, HubSettings settings);

  Calls calls;

  driver::Core& core() { return core_; }
  TimerQueue& timers() { return core_.timers(); }
  Problems& problems() { return core_.problems(); }
  const HubSettings& settings() const { return settings_; }
  Connection& connection() { return connection_; }
  BrokerHabits& habits() { return connection_.habits(); }
  Fetcher& fetcher() { return fetcher_; }
  Registry& registry() { return registry_; }
  bool is_ready() const { return stage_ == Stage::ready; }

  // For requests, which must not be missed: each connection first subscribes to `root` and all below it.
  void always_subscribe_first(std::string root) { trees_.push_back(std::move(root)); }
  // Subscribing to those again makes the broker replay them.
  void subscribe_to_trees();
  // For a filter that brings many retained messages. A broker drops what queues up behind those, so on each
  // connection it comes after the features' other subscriptions.
  void always_subscribe_last(std::string filter) { last_filters_.push_back(std::move(filter)); }

  // Calls `done` once the broker has all that the features send as they stop, or can't take it.
  void stop(std::function<void()> done);

 private:
  friend Feature;
  enum class Stage { away, probing, ready, stopping };

  std::string kind_of(std::string_view topic) const override {
    return settings_.topics.kind_of(topic, settings_.reserved_root);
  }
  void connected() override;
  void disconnected(const std::string& cause) override;
  void received(Message message) override;
  void shed(const Message& message) override;
  std::optional<Message> next_in_backlog() override { return is_ready() ? registry_.next() : std::nullopt; }
  void sent(const Message& message) override { calls.sent(message); }
  void accepted(const Attempt& attempt) override { calls.accepted(attempt); }
  void refused(const Refusal& refusal) override;
  void stalled() override;

  Task<> shake_hands();
  void take_bookmark(Message message);
  void hold(Message message);
  void deliver(const Message& message);
  void follow_wildcard_habit();

  driver::Core& core_;
  HubSettings settings_;
  const std::string bookmark_ = settings_.topics.gateway_bookmark();
  std::vector<Feature*> features_;
  Connection connection_;
  ReplayReader reader_{connection_, timers(), problems(), bookmark_, settings_.token};
  Fetcher fetcher_{reader_};
  Registry registry_{connection_, timers()};
  Sequence handshake_{timers()};
  StoreProbe store_probe_{connection_, handshake_, settings_.topics, "mark", settings_.token};
  WildcardProbe wildcard_probe_{connection_, settings_.topics.of_gateway(settings_.topics.gateway, "probe"),
                                [this] { follow_wildcard_habit(); }};
  Stage stage_ = Stage::away;
  std::vector<std::string> last_filters_;
  std::vector<std::string> trees_;
  std::vector<Message> held_;
  std::size_t bytes_held_ = 0;
  std::array<Time, 2> last_stalls_{long_ago, long_ago};
  Time stall_logged_at_ = long_ago;
};

}  // namespace planar::mqtt
