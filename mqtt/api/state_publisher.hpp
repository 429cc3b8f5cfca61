// Publishes each display's state, availability, status and info. Its backlog is one flag for each topic, so
// that it stays small however long the broker is away, and only the newest value is ever sent.
#pragma once

#include <deque>
#include <unordered_map>

#include "driver/fleet.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/client/hub.hpp"

namespace planar::mqtt {

class StatePublisher final : public Feature {
 public:
  // Why a display's states and availability are held back. A value that a user's request has asked for is
  // published all the same.
  enum class Withheld { for_old_info = 1, for_home_assistant = 2 };

  StatePublisher(Hub& hub, const driver::Fleet& fleet, const Topics& topics)
      : hub_(hub), fleet_(fleet), topics_(topics) {}

  void withhold(const driver::DisplayState& display, Withheld reason);
  void release(const driver::DisplayState& display, Withheld reason);

  std::optional<Message> next_in_backlog() override;
  void publish_everything() override;
  void publish_display(const driver::DisplayState& display) override;
  void publish_topic(const std::string& topic, std::string_view id) override;
  std::string_view display_of(std::string_view topic) const override { return topics_.id_in(topic); }

  void display_added(const driver::DisplayState& display) override { publish_display(display); }
  void display_removed(const driver::DisplayState& display) override { pending_.erase(&display); }
  void value_changed(const driver::DisplayState& display, const protocol::Command& command,
                     driver::Report report) override;
  void availability_changed(const driver::DisplayState& display) override {
    mark_pending(display).availability = true;
  }
  void status_settled(const driver::DisplayState& display) override {
    auto& pending = mark_pending(display);
    pending.status = pending.has_status = true;
  }
  void identity_changed(const driver::DisplayState& display) override { mark_pending(display).info = true; }
  void identity_settled(const driver::DisplayState& display) override {
    mark_pending(display).is_settled = true;
  }

 private:
  // Which of one display's topics are yet to be published.
  struct Pending {
    bool info = false;
    bool availability = false;
    bool status = false;
    std::vector<bool> values;
    std::size_t first_value = 0;  // no flag in `values` before this index is set
    bool is_settled = false;      // the info is held back until identity_settled()
    bool has_status = false;      // the status is held back until status_settled()
    bool awaits_turn = false;
    int withheld_for = 0;
  };

  Pending& mark_pending(const driver::DisplayState& display);
  void mark_pending(const driver::DisplayState& display, const protocol::Command& command);
  std::optional<Message> next_of(const driver::DisplayState& display, Pending& pending) const;
  Message state_message(const driver::DisplayState& display, const protocol::Command& command) const;

  Hub& hub_;
  const driver::Fleet& fleet_;
  const Topics& topics_;
  std::unordered_map<const driver::DisplayState*, Pending> pending_;
  std::deque<const driver::DisplayState*> turns_;
};

}  // namespace planar::mqtt
