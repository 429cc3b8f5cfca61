// Reports each of our displays that another gateway lists too, as both do while a display is moved, and
// decides which of the two carries out its requests, since both get them.
//
// The gateway that had it first keeps it. The other stands by, and says so in its info. If both serve it or
// both stand by, the name that sorts first serves.
#pragma once

#include "mqtt/ownership/peers.hpp"

namespace planar::mqtt {

class DisplayClaims final : public Feature {
 public:
  // Each gateway answers a rival's info with its `online`. A rival that says nothing for this long after ours
  // is
  // taken to be gone, with an `online` left behind.
  static constexpr Duration time_for_a_sign_of_life = 10s;

  DisplayClaims(Hub& hub, Peers& peers);

  std::vector<std::string> standing_by() const;
  bool stands_by_for(std::string_view display) const;
  // The members that a rival answers for, when a request names the group.
  std::set<std::string> members_left_to_rivals(const std::string& group) const;
  // Call this as the gateway's info is published.
  void note_announcement();

  void disconnected() override;
  void fleet_changed() override;
  void display_added(const driver::DisplayState& display) override;

 private:
  struct Share {
    Time since;
    std::string server{};  // the rival that serves it, or empty if we do
  };

  void decide_all();
  void decide(const std::string& id);
  void listen_for_life(const Peers::Peer& rival, const Share& share);
  bool yields_to(const Peers::Peer& rival, const std::string& id, bool was_serving) const;

  Peers& peers_;
  std::map<std::string, Share, std::less<>> shared_;
  std::set<std::string> gone_;
  std::map<std::string, int> answered_infos_;  // of each rival, on this connection
  Time announced_at_ = never;                  // on this connection
  std::set<std::string> added_since_announcement_;
  Timer silence_{hub_.timers(), [this] { decide_all(); }};
};

}  // namespace planar::mqtt
