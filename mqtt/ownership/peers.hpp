// What the other gateways on the base topic (the peers) say of themselves.
//
// A broker may replay nothing to a wildcard, so gateways also introduce themselves: each lists the others
// that it knows in its info, and publishes that again when it hears from one that doesn't list it.
#pragma once

#include "mqtt/recall/last_run.hpp"
#include "mqtt/recall/recall_observer.hpp"

namespace planar::mqtt {

class Peers final : public Feature, public RecallObserver {
 public:
  struct Peer {
    std::string name;
    std::optional<bool> online{};
    std::optional<GatewayInfo> info{};  // with its lists of displays sorted
    // Whether a live message has come on each topic. A replay that comes after one is older, and is ignored.
    bool availability_is_live = false;
    bool info_is_live = false;
    int live_infos = 0;

    bool lists(std::string_view display) const;
    bool has_spoken() const { return availability_is_live || info_is_live; }
  };

  Peers(Hub& hub, LastRun& last_run);

  void on_change(std::function<void()> call) { on_change_.push_back(std::move(call)); }
  std::function<void(const GatewayInfo&)> on_info = [](const GatewayInfo&) {};

  // Whether the broker has had its chance to replay them all, on this connection.
  bool are_known() const { return are_known_; }
  std::vector<std::string> names() const;
  // Only gateways that are online count, since one that is gone for good leaves its info behind.
  std::vector<const Peer*> claimants_of(std::string_view display) const;
  bool has_group(std::string_view group) const;
  // A gateway that is not known to be offline, and that publishes the group's state. The one named
  // `even_if_offline` counts in any case.
  const Peer* publisher_of_group(std::string_view group, std::string_view even_if_offline = {}) const;
  // Whether any other gateway says that it publishes the group, be it online or not.
  bool lists_group(std::string_view group) const;
  // Like claimants_of(), but it also counts a gateway whose availability has not arrived yet.
  bool may_claim(std::string_view display) const;
  // Whether any other gateway lists the display, be it online or not.
  bool lists(std::string_view display) const;

  void connected() override;
  void disconnected() override;
  void received(const Message& message) override;
  void came_from(const driver::DisplayState& /*display*/, const std::string& gateway) override {
    ask_for({gateway});
  }

 private:
  template <typename Predicate>
  const Peer* find_if(const Predicate& predicate) const;
  void take_info(Peer& peer, const Message& message);
  void ask_for(const std::vector<std::string>& names);
  void fetch(const std::string& name, std::vector<std::string> topics);
  void tell_of_change() const;

  std::vector<std::function<void()>> on_change_;
  std::map<std::string, Peer, std::less<>> peers_;
  std::map<std::string, Fetcher::Handle> asked_for_;  // on this connection; null once answered
  bool are_known_ = false;
};

}  // namespace planar::mqtt
