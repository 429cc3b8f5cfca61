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

class Sweeper final : public Feature {
 public:
  // The wait before a display is cleared. It is longer than a reconnect's back-off, so that the display's new
  // gateway, or another gateway with our name, has time to make itself known.
  static constexpr Duration grace = 6s;

  Sweeper(Hub& hub, const driver::Fleet& fleet, const Topics& topics, const Peers& peers,
          const TwinWatch& twins);

  // The displays that are still to be cleared, which the next run must know of.
  std::vector<std::string> leaving() const;

  // While it is paused nothing is cleared, and those that are leaving stay listed.
  void set_paused(bool paused);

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
  struct Candidate {
    Time ask_at = never;
    bool was_asked_for = false;
    bool is_answered = false;
    int empty_answers = 0;
    bool is_ours = false;              // an info that came after we asked for it names this gateway
    protocol::ProfilePtr profile{};    // the one that the display had; null if that is not known
    std::set<std::string> commands{};  // whose states were replayed
  };
  struct Sweep {
    std::string id;
    Candidate candidate;
    std::vector<std::string> topics{};  // cleared from the back; filled in when the sweep begins
    bool has_begun = false;
    bool is_repeat = false;
  };

  Candidate* add_candidate(const std::string& id, Duration delay);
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

  std::map<std::string, Candidate, std::less<>> candidates_;
  bool is_asking_ = false;
  bool is_paused_ = false;
  // Digests of the ids for which another gateway has published an info since we connected. A replayed info
  // that names us is older than that, and is ignored.
  std::unordered_set<std::size_t> taken_over_;
  std::deque<Sweep> sweeps_;
  // Kept for a while, in case the broker loses a clearing and it must be sent again.
  std::map<std::string, Candidate, std::less<>> swept_;
  Timer next_ask_{hub_.timers(), [this] { ask_about_some(); }};
  Timer forget_{hub_.timers(), [this] { swept_.clear(); }};
};

}  // namespace planar::mqtt
