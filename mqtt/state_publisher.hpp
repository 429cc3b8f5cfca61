// Publishes each display's state, availability and info. Its backlog is one flag for each topic, so that it
// stays small however long the broker is away, and only the newest value is ever sent.
#pragma once

#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "driver/display_state.hpp"
#include "mqtt/client.hpp"
#include "mqtt/topics.hpp"

namespace planar::mqtt {

class StatePublisher final : public driver::Observer {
 public:
  StatePublisher(Client& client, Topics topics) : client_(client), topics_(std::move(topics)) {}

  void publish_again(const driver::DisplayState& display);
  // In between, of its states and availability only what a user asks for is published.
  void pause(const driver::DisplayState& display) { paused_.insert(&display); }
  void resume(const driver::DisplayState& display);
  std::optional<Message> next();

  void display_added(const driver::DisplayState& display) override { publish_again(display); }
  void display_removed(const driver::DisplayState& display) override;
  void value_changed(const driver::DisplayState& display, const protocol::Command& command,
                     driver::Cause cause) override;
  void availability_changed(const driver::DisplayState& display) override {
    owe(display).availability = true;
  }
  void identity_changed(const driver::DisplayState& display) override { owe(display).info = true; }

 private:
  struct Owed {
    bool info = false;
    bool availability = false;
    std::vector<bool> values;
    std::size_t first_value = 0;  // none before it is owed
  };

  Owed& owe(const driver::DisplayState& display);
  std::optional<Message> next_of(const driver::DisplayState& display, Owed& owed) const;
  Message state_message(const driver::DisplayState& display, const protocol::Command& command) const;

  Client& client_;
  Topics topics_;
  std::unordered_map<const driver::DisplayState*, Owed> owed_;
  std::deque<const driver::DisplayState*> turns_;
  std::unordered_set<const driver::DisplayState*> paused_;
};

}  // namespace planar::mqtt
