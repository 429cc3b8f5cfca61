// Recalls each display's identity from its retained info topic, which is all that the gateway remembers
// between runs.
//
// A display that is off can't say what it is, so publishing its info before the old one has come would erase
// its identity. The new info therefore waits until the old one has come, or the display has been read, or the
// broker has finished several replays without it. On a broker that finishes no replay, only the first two end
// the wait.
#pragma once

#include <unordered_map>

#include "mqtt/ownership/peers.hpp"
#include "mqtt/publish/state_publisher.hpp"

namespace planar::mqtt {

class IdentityRecall final : public Feature {
 public:
  IdentityRecall(Hub& hub, driver::Fleet& fleet, const Topics& topics, StatePublisher& publisher,
                 const Peers& peers);

  // Whether any display's states are still held back for the first attempt to read its old info.
  bool is_looking() const { return unlooked_ > 0; }

  void connected() override;
  void disconnected() override;
  void fleet_changed() override { hub_.reader().allow_wide_rounds(fleet_.is_large()); }
  void received(const Message& message) override;
  void display_added(const driver::DisplayState& display) override;
  void display_removed(const driver::DisplayState& display) override;
  void availability_changed(const driver::DisplayState& display) override;
  void identity_changed(const driver::DisplayState& display) override;

 private:
  struct Entry {
    const driver::DisplayState* display = nullptr;
    bool was_looked_for = false;
    bool is_settled = false;
    bool is_recalled = false;
    bool was_listed = false;  // the last run's gateway info listed it, so its own info is likely to be there
    int empty_answers = 0;
    std::string family{};  // as last seen
    std::string model{};
  };

  void take_info(Entry& entry, const Message& message);
  void ask_for_next_batches();
  bool ask_for_a_batch();
  void answered(const std::vector<std::string>& ids, ReplayReader::Ending outcome);
  void release_states(Entry& entry);
  void settle(Entry& entry);
  void compare(const driver::DisplayState& display, const driver::Identity& earlier);

  Hub& hub_;
  driver::Fleet& fleet_;
  const Topics& topics_;
  StatePublisher& publisher_;
  const Peers& peers_;

  std::map<std::string, Entry, std::less<>> entries_;
  std::size_t unlooked_ = 0;
  std::multimap<Time, std::string> to_ask_;
  std::size_t asks_ = 0;
  Time last_run_is_heard_until_ = never;
  Timer next_ask_{hub_.timers(), [this] { ask_for_next_batches(); }};
};

}  // namespace planar::mqtt
