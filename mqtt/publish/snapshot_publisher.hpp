// Publishes one document for each display, with its status and all of its known states, for systems that take
// JSON. A document is made only as it is sent.
//
// A display that is off at start can't be read, so its values are carried over from the last run's snapshot,
// just as its state topics stay as they were.
#pragma once

#include "mqtt/hub/documents.hpp"
#include "mqtt/recall/last_run.hpp"
#include "mqtt/recall/recall_observer.hpp"

namespace planar::mqtt {

// As JSON. Empty unless the text is a snapshot. Another client may have published it.
std::string values_in_snapshot(std::string_view snapshot);

class SnapshotPublisher final : public Feature, public RecallObserver {
 public:
  SnapshotPublisher(Hub& hub, LastRun& last_run, bool enabled);

  // When snapshots are off, those of the last run are cleared, since they would mislead for ever.
  bool may_be_on_broker() const { return enabled_ || !stale_.empty(); }

  void received(const Message& message) override;
  void display_added(const driver::DisplayState& display) override;
  void display_removed(const driver::DisplayState& display) override;
  void value_changed(const driver::DisplayState& display, const protocol::Command& /*command*/,
                     driver::Report /*report*/) override {
    changed(display);
  }
  void earlier_values_recalled(const driver::DisplayState& display) override { changed(display); }
  void status_settled(const driver::DisplayState& display) override;
  void model_changed(const driver::DisplayState& display, const driver::Identity& earlier) override;
  void came_from(const driver::DisplayState& display, const std::string& gateway) override;

 private:
  struct Entry {
    bool has_status = false;
    bool takes_old_values = true;
    std::size_t content = 0;  // the digest of the status and values that were drafted last
    WallTime stamp{};         // when they were first drafted
    Time drafted_at = long_ago;
  };

  void clear(const std::string& id);
  void changed(const driver::DisplayState& display);
  std::vector<Message> draft(const std::string& id);

  bool enabled_;
  bool had_snapshots_ = false;
  std::map<std::string, Entry, std::less<>> entries_;  // empty unless enabled
  std::set<std::string> stale_;                        // the displays whose snapshots are being cleared
  std::map<std::string, Fetcher::Handle> fetches_;     // for those that another gateway may have left
  Documents documents_{hub_.registry(), hub_.timers(), Rank::snapshots,
                       [this](const std::string& id) { return draft(id); }};
};

}  // namespace planar::mqtt
