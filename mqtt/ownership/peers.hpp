// Tracks which displays the other gateways on the base topic (the peers) say that they own, and reports any
// of our displays that they claim too.
//
// A broker may replay nothing to a wildcard, so gateways also introduce themselves: each lists the others
// that it knows in its info, and publishes that again when it hears from one that doesn't list it.
#pragma once

#include "driver/fleet/fleet.hpp"
#include "mqtt/api/payloads.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/hub/hub.hpp"

namespace planar::mqtt {

class Peers final : public Feature {
 public:
  Peers(Hub& hub, const driver::Fleet& fleet, const Topics& topics)
      : hub_(hub), fleet_(fleet), topics_(topics) {}

  std::vector<std::string> names() const;
  // Only gateways that are online count, since one that is gone for good leaves its info behind.
  const std::string* claimant_of(std::string_view display) const;
  bool has_group(std::string_view group) const;
  // A gateway that is not known to be offline, and that publishes the group's state. The one named
  // `even_if_offline` counts in any case.
  const std::string* publisher_of_group(std::string_view group, std::string_view even_if_offline = {}) const;
  // Whether any other gateway says that it publishes the group, be it online or not.
  bool lists_group(std::string_view group) const;
  // Like claimant_of(), but it also counts a gateway whose availability has not arrived yet.
  bool may_claim(std::string_view display) const;
  // Whether any other gateway lists the display, be it online or not.
  bool lists(std::string_view display) const;

  void connected() override;
  void received(const Message& message) override;
  void fleet_changed() override { check_claims(); }

 private:
  struct Peer {
    std::optional<bool> online;
    std::optional<GatewayInfo> info;  // with its displays sorted
    // Whether a live message has come on each topic. A replay that comes after one is older, and is ignored.
    bool availability_is_live = false;
    bool info_is_live = false;

    bool lists(std::string_view display) const;
  };

  void take_info(Peer& peer, const Message& message);
  void ask_for(const std::vector<std::string>& names);
  void check_claims();

  Hub& hub_;
  const driver::Fleet& fleet_;
  const Topics& topics_;
  std::map<std::string, Peer, std::less<>> peers_;
  std::set<std::string> asked_for_;
  std::set<std::string> contested_;
};

}  // namespace planar::mqtt
