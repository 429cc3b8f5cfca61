// Recalls each display's identity from its retained info topic.
//
// A display that is off can't say what it is, so publishing its info before the old one has come would erase
// its identity. The new info therefore waits until the old one has come, or the display has been read, or the
// broker has finished several replays without it. On a broker that finishes no replay, only the first two end
// the wait.
#pragma once

#include "mqtt/recall/last_run.hpp"
#include "mqtt/recall/recall_observer.hpp"

namespace planar::mqtt {

class IdentityRecall final : public Feature {
 public:
  using IsListed = std::function<bool(std::string_view id)>;

  IdentityRecall(Hub& hub, LastRun& last_run, const RecallObservers& observers, IsListed is_listed_by_a_peer);

  // Whether any display's states are still held back for the first attempt to read its old info.
  bool is_looking() const { return unlooked_ > 0; }

  void received(const Message& message) override;
  void fleet_changed() override { hub_.fetcher().allow_wide_rounds(fleet_.is_large()); }
  void display_added(const driver::DisplayState& display) override;
  void display_removed(const driver::DisplayState& display) override;
  void availability_changed(const driver::DisplayState& display) override;
  void identity_changed(const driver::DisplayState& display) override;

 private:
  // An old info that comes after `settled` is still taken in.
  enum class Stage { unlooked, looked_for, settled, recalled };
  struct Entry {
    const driver::DisplayState* display = nullptr;
    Stage stage = Stage::unlooked;
    bool was_listed = false;  // by the last run, so its info is likely to be there
    Fetcher::Handle fetch{};
    std::string family{};  // as last seen
    std::string model{};
  };

  void take_last_run(const GatewayInfo& info);
  void take_info(Entry& entry, const Message& message);
  void go_on_without_info(Entry& entry);
  void advance(Entry& entry, Stage stage);
  void compare(const driver::DisplayState& display, const driver::Identity& earlier);

  const RecallObservers& observers_;
  IsListed is_listed_by_a_peer_;
  std::map<std::string_view, Entry> entries_;
  std::size_t unlooked_ = 0;
};

}  // namespace planar::mqtt
