// Passes the connection's events, and those that features emit, to every feature. On each new connection it
// holds incoming messages back until it knows how to tell a replay (from the broker's store) from a live
// message.
#pragma once

#include "mqtt/hub/feature.hpp"
#include "mqtt/hub/replay_reader.hpp"
#include "mqtt/hub/store_probe.hpp"
#include "mqtt/hub/wildcard_probe.hpp"

namespace planar::mqtt {

struct HubSettings {
  BrokerSettings broker{};
  Message will{};
  std::string token{};        // different for each process
  std::string mark{};         // where the StoreProbe sends its messages, which are not retained
  std::string mark_filter{};  // a filter with a wildcard that matches `mark`
  std::string parent{};       // the topic that the WildcardProbe uses
  std::string bookmark{};     // the ReplayReader's retained topic
  std::function<std::string(std::string_view topic)> kind_of{};
};

class Hub final : ConnectionEvents {
 public:
  Hub(Transport& transport, driver::Core& core, HubSettings settings);

  driver::Core& core() { return core_; }
  driver::Fleet& fleet() { return core_.fleet(); }
  TimerQueue& timers() { return timers_; }
  Connection& connection() { return connection_; }
  ReplayReader& reader() { return reader_; }
  Problems& problems() { return problems_; }
  const StoreProbe& store_probe() const { return probe_; }
  bool is_ready() const { return stage_ == Stage::ready; }

  void add(Feature& feature) { features_.push_back(&feature); }

  template <typename... Parameters>
  void emit(void (Feature::*event)(Parameters...), std::type_identity_t<Parameters>... arguments) {
    for (auto* feature : features_) (feature->*event)(arguments...);
  }
  std::vector<std::string> topics_of(std::string_view id) const;
  std::string_view display_of(std::string_view topic) const;

  // Emits Feature::stopping, and calls `done` once the broker has all that the features then send, or can't
  // take it.
  void stop(std::function<void()> done);

 private:
  enum class Stage { away, probing, ready };

  std::string kind_of(std::string_view topic) const override { return settings_.kind_of(topic); }
  void connected() override;
  void disconnected(const std::string& cause) override;
  void received(Message message) override;
  void shed(const Message& message) override { emit(&Feature::shed, message); }
  std::optional<Message> next_in_backlog() override;
  void sent(const Message& message) override { emit(&Feature::sent, message); }
  void accepted(const Attempt& attempt) override { emit(&Feature::accepted, attempt); }
  void refused(const Refusal& refusal) override;
  void stalled() override;

  void probed();

  driver::Core& core_;
  TimerQueue& timers_ = core_.timers();
  HubSettings settings_;
  std::vector<Feature*> features_;
  Problems& problems_ = core_.problems();
  Connection connection_;
  ReplayReader reader_{connection_, timers_, problems_, settings_.bookmark, settings_.token};
  StoreProbe probe_{connection_,           timers_,         settings_.mark,
                    settings_.mark_filter, settings_.token, [this] { probed(); }};

  WildcardProbe parent_probe_{connection_, settings_.parent, [this](bool skip) {
                                has_new_wildcards_ = skip;
                                emit(&Feature::wildcards_skip_parents, skip);
                              }};

  Stage stage_ = Stage::away;
  bool is_stopping_ = false;
  bool saw_bookmark_ = false;
  bool has_new_wildcards_ = false;
  std::vector<Message> held_;
  std::size_t bytes_held_ = 0;
  std::array<Time, 2> last_stalls_{long_ago, long_ago};
  Time stall_logged_at_ = long_ago;
};

}  // namespace planar::mqtt
