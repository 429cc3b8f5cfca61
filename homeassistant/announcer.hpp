// Decides when each display's discovery documents are sent: on connecting, at Home Assistant's birth, and
// when they change. A document is made as it is sent, since a fleet's would fill the memory.
#pragma once

#include <deque>
#include <map>

#include "driver/display_state.hpp"
#include "homeassistant/stencils.hpp"
#include "mqtt/extension.hpp"
#include "mqtt/retained_reader.hpp"

namespace planar::homeassistant {

class Announcer final : public mqtt::Extension {
 public:
  Announcer(boost::asio::io_context& io, mqtt::Client& client, mqtt::RetainedReader& reader, Origin origin);

  void connected() override;
  void disconnected() override;
  void received(const mqtt::Message& message) override;
  std::optional<mqtt::Message> next_in_backlog() override;
  void publish_again(const driver::DisplayState& display) override;
  bool has_announced(const std::string& id) const override;
  std::vector<std::string> retained_topics(std::string_view id) const override {
    return discovery_topics(origin_, id);
  }

  void display_added(const driver::DisplayState& display) override;
  void display_removed(const driver::DisplayState& display) override;
  void availability_changed(const driver::DisplayState& display) override;
  void identity_changed(const driver::DisplayState& display) override;

 private:
  struct Entry {
    const driver::DisplayState* display = nullptr;
    bool queued = false;
    bool owed = true;  // even if it is the same as the broker's
  };

  void enqueue(Entry& entry);
  void enqueue_all();
  void read_batch();
  void announce(Entry& entry);

  mqtt::Client& client_;
  mqtt::RetainedReader& reader_;
  Origin origin_;
  Stencils stencils_{origin_};
  std::map<std::string, Entry, std::less<>> entries_;

  std::vector<std::string> changed_;
  Alarm changes_settled_;
  std::deque<std::string> queue_;
  // The displays whose retained documents are being read, and then those documents by topic.
  std::deque<std::string> batch_;
  std::map<std::string, std::string> retained_;
  bool reading_ = false;
  std::deque<mqtt::Message> outgoing_;
};

}  // namespace planar::homeassistant
