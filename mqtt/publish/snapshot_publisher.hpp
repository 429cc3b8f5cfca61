// Publishes one document for each display, with its status and all of its known states, for systems that take
// JSON. A document is made only as it is sent.
//
// A display that is off at start can't be read, so its values are carried over from the last run's snapshot,
// just as its state topics stay as they were.
#pragma once

#include <deque>
#include <set>

#include "driver/fleet/fleet.hpp"
#include "driver/request/request.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

// As JSON. Empty unless the text is a snapshot. Another client may have published it.
std::string values_in_snapshot(std::string_view snapshot);

class SnapshotPublisher final : public Feature {
 public:
  SnapshotPublisher(Hub& hub, const driver::Fleet& fleet, const Topics& topics,
                    const driver::WallClock& wall_time, bool enabled)
      : hub_(hub), fleet_(fleet), topics_(topics), wall_time_(wall_time), enabled_(enabled) {}

  // When snapshots are off, those of the last run are cleared, since they would mislead for ever.
  bool may_be_on_broker() const { return enabled_ || !to_clear_.empty(); }

  void disconnected() override { asked_for_.clear(); }
  void received(const Message& message) override;
  std::optional<Message> next_in_backlog() override;
  void publish_everything() override;
  void publish_display(const driver::DisplayState& display) override;
  void publish_topic(const std::string& topic, std::string_view id) override;
  std::vector<std::string> topics_of(std::string_view id) const override;

  void display_added(const driver::DisplayState& display) override;
  void display_removed(const driver::DisplayState& display) override { entries_.erase(display.id()); }
  void value_changed(const driver::DisplayState& display, const protocol::Command& /*command*/,
                     driver::Report /*report*/) override {
    changed(display);
  }
  void status_settled(const driver::DisplayState& display) override;
  void model_changed(const driver::DisplayState& display, const driver::Identity& earlier) override;

 private:
  struct Entry {
    const driver::DisplayState* display = nullptr;
    bool has_status = false;
    bool is_due = false;
    bool must_resend = false;
    bool takes_old_values = true;
    std::string old_values{};  // the last run's, as JSON, until all are read again
    std::size_t content = 0;   // the digest of the status and values that were sent last
    WallTime stamp{};          // when they were first sent
    Time sent_at = long_ago;
  };

  void look_for_leftovers(const Message& message);
  void changed(const driver::DisplayState& display);
  void plan(Entry& entry);
  std::optional<Message> snapshot_of(Entry& entry);

  Hub& hub_;
  const driver::Fleet& fleet_;
  const Topics& topics_;
  const driver::WallClock& wall_time_;
  bool enabled_;

  std::map<std::string, Entry, std::less<>> entries_;  // empty unless enabled
  std::multimap<Time, std::string> due_;
  Timer next_due_{hub_.timers(), [this] { hub_.connection().wake(); }};
  bool had_snapshots_ = false;
  std::deque<std::string> to_clear_;
  std::set<std::string> asked_for_;  // displays whose old snapshot is being looked for
};

}  // namespace planar::mqtt
