// Clears retained topics that no longer mean anything: all of a display that has left the configuration,
// and the states that a display's new model lacks.
//
// It never acts on the mere absence of a message. A display that has left is cleared only once its retained
// info has been seen to name this gateway. The profiles say which topics it had, since a broker may replay
// none of them.
#pragma once

#include <unordered_set>

#include "mqtt/ownership/peers.hpp"
#include "mqtt/ownership/twin_watch.hpp"

namespace planar::mqtt {

class Sweeper final : public Feature, public RecallObserver {
 public:
  // The wait before a display is cleared. It is longer than a reconnect's back-off, so that the display's new
  // gateway, or another gateway with our name, has time to make itself known.
  static constexpr Duration grace = 6s;

  Sweeper(Hub& hub, LastRun& last_run, const Peers& peers, const TwinWatch& twins);

  // The displays that are still to be cleared, which the next run must know of.
  std::vector<std::string> leaving() const;

  void ready() override;
  void disconnected() override;
  void received(const Message& message) override;
  void fleet_changed() override;
  void display_removed(const driver::DisplayState& display) override;
  void identity_changed(const driver::DisplayState& display) override;
  void status_settled(const driver::DisplayState& display) override;
  void model_changed(const driver::DisplayState& display, const driver::Identity& earlier) override;

 private:
  enum class Stage { waiting, asking, clearing, cleared };
  struct Leftovers {
    Stage stage = Stage::waiting;
    Time due_at = never;  // to be asked about, or once cleared to be forgotten
    Fetcher::Handle fetch{};
    std::set<protocol::ProfilePtr>
        profiles{};                    // all that the display has had; null for one that is not known
    std::set<std::string> commands{};  // whose states were replayed
    bool has_numbers = false;
  };

  Leftovers* plan(const std::string& id, Duration delay);
  void take_info(const std::string& id, const Message& message);
  void take_turns();
  void ask(const std::string& id, Leftovers& leftovers);
  void decide(const std::string& id, const Fetched& info);
  void finish(const std::string& id, bool is_whole);
  void drop(const std::string& id);
  std::vector<std::string> topics_to_clear(const std::string& id) const;

  const Peers& peers_;
  const TwinWatch& twins_;
  std::map<std::string, Leftovers, std::less<>> leftovers_;
  // Digests of the ids for which another gateway has published an info since we connected. A replayed info
  // that names us is older than that, and is ignored.
  std::unordered_set<std::size_t> taken_over_;
  Timer next_turn_{hub_.timers(), [this] { take_turns(); }};
};

}  // namespace planar::mqtt
