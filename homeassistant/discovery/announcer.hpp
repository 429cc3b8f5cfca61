// Decides when each display's discovery documents are sent: on connecting, when Home Assistant says that it
// is online, and when they change. A document is made only as it is sent, since a whole fleet's documents
// would fill the memory.
//
// The broker is first asked for the display's retained document, because that shows which old entities must
// be removed. If it arrives only after the new one was sent, they are removed then.
#pragma once

#include <deque>
#include <map>

#include "homeassistant/discovery/entity_cache.hpp"
#include "mqtt/publish/state_publisher.hpp"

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
  void labels_changed(const driver::DisplayState& display) override {
    entries_.at(display.id()).has_cleared_pickers = false;
    enqueue(entries_.at(display.id()));
  }
  void display_removed(const driver::DisplayState& display) override;
  void availability_changed(const driver::DisplayState& display) override;
  void identity_changed(const driver::DisplayState& display) override;
  void identity_read(const driver::DisplayState& display) override;
  void identity_settled(const driver::DisplayState& display) override;
  void model_changed(const driver::DisplayState& display, const driver::Identity& earlier) override;

 private:
  enum class Stage { idle, queued, asked, answered };
  struct Entry {
    const driver::DisplayState* display = nullptr;
    Stage stage = Stage::idle;
    bool is_settled = false;
    bool must_resend = true;  // send the documents even if they have not changed
    std::set<std::string> owed_topics{};
    bool is_put_off = false;  // until the identity has been read
    bool holds_states = false;
    bool has_cleared_pickers = false;
    bool may_lack_retained = false;  // the broker may have a document that it did not replay
    std::size_t sent = 0;            // the digest of the device document that was sent last
    std::size_t last_late = 0;       // the digest of the last old document to come late, to handle it once
    std::string retained{};          // the device document that the broker had, until announce() uses it
  };

  void enqueue(Entry& entry);
  void ask_for_next_batch();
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
  std::size_t expected_size_;  // of the next old document, if the broker has one
  std::deque<std::string> answered_;
  std::deque<mqtt::Message> outgoing_;

  std::vector<std::string> changed_;
  Timer changes_settled_;
  std::deque<std::pair<Time, std::string>> to_release_;
  Timer release_{hub_.timers(), [this] { release_states(); }};
};

}  // namespace planar::homeassistant
