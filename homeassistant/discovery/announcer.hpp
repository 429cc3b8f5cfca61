// Drafts each display's discovery documents.
//
// The broker is first asked for the display's retained document, because that shows which old entities must
// be removed. If it arrives only after the new one was sent, they are removed then.
#pragma once

#include "homeassistant/discovery/entity_cache.hpp"
#include "mqtt/hub/documents.hpp"
#include "mqtt/publish/state_publisher.hpp"

namespace planar::homeassistant {

class Announcer final : public mqtt::Feature, public mqtt::RecallObserver {
 public:
  Announcer(mqtt::Hub& hub, mqtt::StatePublisher& states, const Origin& origin);

  mqtt::Documents& documents() { return documents_; }
  void scenes_changed();

  void disconnected() override;
  void received(const mqtt::Message& message) override;
  void display_added(const driver::DisplayState& display) override { entries_[display.id()] = {&display}; }
  void display_removed(const driver::DisplayState& display) override;
  void labels_changed(const driver::DisplayState& display) override;
  void programme_changed(const driver::DisplayState& display) override;
  void availability_changed(const driver::DisplayState& display) override { take_up_if_put_off(display); }
  void identity_read(const driver::DisplayState& display) override { take_up_if_put_off(display); }
  void identity_changed(const driver::DisplayState& display) override;
  void identity_settled(const driver::DisplayState& display) override;
  void model_changed(const driver::DisplayState& display, const driver::Identity& earlier) override;

 private:
  static constexpr std::size_t usual_document_size = std::size_t{64} * 1024;
  static constexpr std::size_t least_expected_size = usual_document_size / 4;

  // `slow` is still being asked for, but has given up its place among those that are.
  enum class Stage { unsettled, idle, put_off, queued, asked, slow, answered };
  struct Entry {
    const driver::DisplayState* display = nullptr;
    Stage stage = Stage::unsettled;
    bool holds_states = false;
    bool has_cleared_pickers = false;
    bool is_scheduled = false;
    std::size_t last_late = 0;  // the digest of the last old document to come late, to handle it once
    std::string retained{};     // the device document that the broker had, until it is used
    mqtt::Fetcher::Handle fetch{};
  };

  void take_up_if_put_off(const driver::DisplayState& display);
  void set_stage(Entry& entry, Stage stage);
  std::vector<mqtt::Message> draft(const std::string& id);
  void ask_for_more();
  void take_answer(Entry& entry, std::string_view retained);
  std::vector<mqtt::Message> messages_for(Entry& entry);
  void release_states();

  mqtt::StatePublisher& states_;
  const Origin& origin_;
  EntityCache entity_cache_{origin_};
  std::map<std::string_view, Entry> entries_;
  std::deque<std::string> queued_;
  std::size_t under_way_ = 0;                        // asked or answered
  std::size_t expected_size_ = usual_document_size;  // of the next old document, if the broker has one
  std::deque<std::pair<Time, std::string>> to_release_;
  mqtt::Documents documents_{hub_.registry(), hub_.timers(), mqtt::Rank::display_discovery,
                             [this](const std::string& id) { return draft(id); }};
  Timer next_ask_{hub_.timers(), [this] { ask_for_more(); }};
  Timer release_{hub_.timers(), [this] { release_states(); }};
};

}  // namespace planar::homeassistant
