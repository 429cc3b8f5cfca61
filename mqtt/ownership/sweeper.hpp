// Clears retained topics that no longer mean anything: all of a display that has left the configuration,
// and the states that a display's new model lacks.
//
// It acts on evidence alone. A display that has left is cleared once its info has been seen to name this
// gateway, and the profiles say which topics it had, since a broker may replay none of them.
#pragma once

#include <unordered_set>

#include "mqtt/ownership/peers.hpp"
#include "mqtt/ownership/twin_watch.hpp"

namespace planar::mqtt {

class Sweeper final : public Feature {
 public:
  // Longer than a reconnect's back-off, so that a twin, or the display's new gateway, has time to speak up.
  static constexpr Duration grace = 6s;

  Sweeper(Hub& hub, const driver::Fleet& fleet, const Topics& topics, const Peers& peers,
          const TwinWatch& twins);

  // The displays that are still to be cleared, which the next run must know of.
  std::vector<std::string> leaving() const;

  void ready() override;
  void disconnected() override;
  void received(const Message& message) override;
  std::optional<Message> next_in_backlog() override;
  void publish_everything() override;
  void publish_topic(const std::string& topic, std::string_view id) override;
  void fleet_changed() override;
  void display_removed(const driver::DisplayState& display) override;
  void model_changed(const driver::DisplayState& display, const driver::Identity& earlier) override;

 private:
  struct Suspect {
    Time ask_at = never;
    bool was_asked_for = false;
    bool is_answered = false;
    int empty_answers = 0;
    bool is_ours = false;              // by an info that came after the ask
    protocol::ProfilePtr profile{};    // that it had; null where that is not known
    std::set<std::string> commands{};  // whose states were replayed
  };
  struct Sweep {
    std::string id;
    Suspect suspect;
    std::vector<std::string> topics{};  // the last goes first; filled in as its turn comes
    bool has_begun = false;
    bool is_repeat = false;
  };

  Suspect* suspect(const std::string& id, Duration delay);
  void take_info(const std::string& id, const Message& message);
  void ask_about_some();
  void answered(const std::string& id, ReplayReader::Ending outcome);
  void decide(const std::string& id);
  void drop(const std::string& id);
  std::vector<std::string> topics_to_clear(const Sweep& sweep) const;
  bool may_clear(const Sweep& sweep, const std::string& topic) const;

  Hub& hub_;
  const driver::Fleet& fleet_;
  const Topics& topics_;
  const Peers& peers_;
  const TwinWatch& twins_;

  std::map<std::string, Suspect, std::less<>> suspects_;
  bool is_asking_ = false;
  // Digests of the ids for which another gateway has published an info since we connected. A replay is older.
  std::unordered_set<std::size_t> taken_over_;
  std::deque<Sweep> sweeps_;
  std::map<std::string, Suspect, std::less<>> swept_;  // for a while, in case the broker loses the clearing
  Timer next_ask_{hub_.timers(), [this] { ask_about_some(); }};
  Timer forget_{hub_.timers(), [this] { swept_.clear(); }};
};

}  // namespace planar::mqtt
