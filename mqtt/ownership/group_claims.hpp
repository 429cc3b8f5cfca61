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
  GroupClaims(Hub& hub, LastRun& last_run, Peers& peers, const TwinWatch& twins);

  // Each group with the codes of its states.
  void configure(const GatewayInfo::Lists& groups);

  bool holds(std::string_view id) const;
  GatewayInfo::Lists held() const;
  GatewayInfo::Lists leaving() const;
  // The next run needs to know.
  bool may_have_numbers_on_broker() const;

 private:
  // Those that the last run published, where this one has `mqtt.numeric` off.
  enum class OldNumbers { none, due, clearing };
  struct Claim {
    std::vector<std::string> codes{};
    bool is_held = false;
    // The last run held it, and this run has not decided yet. It stays in the info, or a rival would take it.
    bool is_inherited = false;
    std::string rival{};  // the gateway that publishes it too, or in our place
    OldNumbers old_numbers = OldNumbers::none;
  };
  struct Leaver {
    std::vector<std::string> codes{};
    Time clear_at = never;  // `never` while it is being cleared
  };

  void take_last_run(GatewayInfo last_run);
  void decide_all();
  void decide(const std::string& id, Claim& claim);
  void give_up(const std::string& id, std::vector<std::string> codes);
  void clear_those_due();
  void clear(const std::string& id, const std::vector<std::string>& codes);
  void clear_old_numbers(const std::string& id, Claim& claim);
  std::vector<std::string> numeric_topics(const std::string& id, const std::vector<std::string>& codes) const;
  bool has_new_owner(const std::string& id) const { return peers_.lists_group(id) || peers_.may_claim(id); }

  const Peers& peers_;
  const TwinWatch& twins_;
  std::map<std::string, Claim, std::less<>> claims_;
  std::map<std::string, Leaver> leaving_;
  bool has_numbers_ = hub_.settings().numeric;  // or the last run had
  Timer grace_{hub_.timers(), [this] { clear_those_due(); }};
};

}  // namespace planar::mqtt
