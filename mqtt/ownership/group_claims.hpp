// Decides which of the configured groups this gateway publishes, and clears those that it no longer has.
//
// A group's members may be on several gateways, but its topics can have only one writer. The gateway that
// publishes a group says so in its info. Another that lists the group too leaves its topics alone, and
// reports a problem, until the first gives it up. If both take it at the same moment, the name that sorts
// first wins.
#pragma once

#include "mqtt/ownership/peers.hpp"
#include "mqtt/ownership/twin_watch.hpp"

namespace planar::mqtt {

class GroupClaims final : public Feature {
 public:
  GroupClaims(Hub& hub, const driver::Fleet& fleet, const Topics& topics, const Peers& peers,
              const TwinWatch& twins)
      : hub_(hub), fleet_(fleet), topics_(topics), peers_(peers), twins_(twins) {}

  // Each group with the codes of its states.
  void configure(const GatewayInfo::Lists& groups);
  // While it is paused nothing is cleared, and the groups that are leaving stay listed.
  void set_paused(bool paused);
  bool holds(std::string_view id) const;
  GatewayInfo::Lists held() const;
  const GatewayInfo::Lists& leaving() const { return leaving_; }

  void connected() override;
  void disconnected() override;
  void received(const Message& message) override;

 private:
  struct Claim {
    std::vector<std::string> codes{};
    bool is_held = false;
    // The last run held it, and this run has not decided yet. It stays in the info, or a rival would take it.
    bool is_inherited = false;
    std::string rival{};  // the gateway that publishes it too, or in our place
  };

  void peers_were_heard();
  void decide_all();
  void decide(const std::string& id, Claim& claim);
  void give_up(const std::string& id, std::vector<std::string> codes);
  void clear_those_leaving();

  Hub& hub_;
  const driver::Fleet& fleet_;
  const Topics& topics_;
  const Peers& peers_;
  const TwinWatch& twins_;

  std::map<std::string, Claim, std::less<>> claims_;
  GatewayInfo::Lists leaving_;
  bool has_heard_peers_ = false;
  bool has_last_run_ = false;
  bool is_paused_ = false;
  Timer grace_{hub_.timers(), [this] { clear_those_leaving(); }};
};

}  // namespace planar::mqtt
