// Decides when each display's discovery documents are sent: on connecting, at Home Assistant's birth, and
// when they change. A document is made as it is sent, since a fleet's would fill the memory.
//
// The retained document is asked for first, because it tells which entities must be removed. Where it comes
// late, they are removed then.
#pragma once

#include <deque>
#include <map>

#include "homeassistant/discovery/entity_cache.hpp"
#include "mqtt/api/state_publisher.hpp"

namespace planar::homeassistant {

class Announcer final : public mqtt::Feature {
 public:
  Announcer(mqtt::Hub& hub, mqtt::StatePublisher& publisher, Origin origin);

  void connected() override;
  void disconnected() override;
  void received(const mqtt::Message& message) override;
  std::optional<mqtt::Message> next_in_backlog() override;
  void publish_everything() override;
  void publish_display(const driver::DisplayState& display) override;
  void publish_topic(const std::string& topic, std::string_view id) override;
  std::vector<std::string> topics_of(std::string_view id) const override {
    return discovery_topics(origin_, id);
  }
  std::string_view display_of(std::string_view topic) const override;

  void display_added(const driver::DisplayState& display) override { entries_[display.id()] = {&display}; }
  void display_removed(const driver::DisplayState& display) override;
  void availability_changed(const driver::DisplayState& display) override;
  void identity_changed(const driver::DisplayState& display) override;
  void identity_settled(const driver::DisplayState& display) override;
  void model_changed(const driver::DisplayState& display, const driver::Identity& earlier) override;

 private:
  enum class Stage { idle, queued, asked, answered };
  struct Entry {
    const driver::DisplayState* display = nullptr;
    Stage stage = Stage::idle;
    bool is_settled = false;
    bool is_owed = true;  // even if it is the same as the last one sent
    std::set<std::string> owed_topics{};
    bool holds_states = false;
    bool may_lack_retained = false;  // the broker has not shown that it replays
    std::size_t sent = 0;            // the digest of the device's document
    std::size_t last_late = 0;       // the digest of an old document that came late, which is dealt with once
    std::string retained{};          // that document as the broker has it, until it has been used
  };

  void enqueue(Entry& entry);
  void ask_for_some();
  void answered(const std::string& id, bool may_lack_retained);
  void announce(Entry& entry);
  void release_states();

  mqtt::Hub& hub_;
  mqtt::StatePublisher& publisher_;
  Origin origin_;
  EntityCache entity_cache_{origin_};
  std::map<std::string, Entry, std::less<>> entries_;

  std::deque<std::string> queued_;
  std::size_t asked_ = 0;
  std::deque<std::string> answered_;
  std::deque<mqtt::Message> outgoing_;

  std::vector<std::string> changed_;
  mqtt::Timer changes_settled_;
  std::deque<std::pair<Time, std::string>> to_release_;
  mqtt::Timer release_{hub_.timers(), [this] { release_states(); }};
};

}  // namespace planar::homeassistant
