#include "mqtt/ownership/peers.hpp"

#include <algorithm>
#include <ranges>

namespace planar::mqtt {
namespace {

constexpr std::size_t most_peers = 1000;

}  // namespace

bool Peers::Peer::lists(std::string_view display) const {
  return info && std::ranges::binary_search(info->displays, display, std::less{});
}

Peers::Peers(Hub& hub, LastRun& last_run) : Feature(hub) {
  last_run.when_known([this](const GatewayInfo& info) { ask_for(info.peers); });
}

template <typename Predicate>
const Peers::Peer* Peers::find_if(const Predicate& predicate) const {
  for (const auto& [name, peer] : peers_) {
    if (peer.info && predicate(peer)) return &peer;
  }
  return nullptr;
}

std::vector<std::string> Peers::names() const {
  std::vector<std::string> names;
  for (const auto& [name, peer] : peers_) {
    if (peer.info) names.push_back(name);
  }
  return names;
}

std::vector<const Peers::Peer*> Peers::claimants_of(std::string_view display) const {
  std::vector<const Peer*> claimants;
  for (const auto& [name, peer] : peers_) {
    if (peer.online == true && peer.lists(display)) claimants.push_back(&peer);
  }
  return claimants;
}

bool Peers::has_group(std::string_view group) const {
  return find_if([&](const Peer& peer) { return peer.online == true && peer.info->groups.contains(group); });
}

const Peers::Peer* Peers::publisher_of_group(std::string_view group, std::string_view even_if_offline) const {
  return find_if([&](const Peer& peer) {
    return (peer.online != false || peer.name == even_if_offline) &&
           peer.info->published_groups.contains(group);
  });
}

bool Peers::lists_group(std::string_view group) const {
  return find_if([&](const Peer& peer) { return peer.info->published_groups.contains(group); });
}

bool Peers::may_claim(std::string_view display) const {
  return find_if([&](const Peer& peer) { return peer.online != false && peer.lists(display); });
}

bool Peers::lists(std::string_view display) const {
  return find_if([&](const Peer& peer) { return peer.lists(display); });
}

void Peers::connected() {
  const auto known = names();
  peers_.clear();
  hub_.connection().subscribe(topics_.of_gateway("+", "info"));
  hub_.connection().subscribe(topics_.of_gateway("+", "availability"));
  // This waits for the replay to those wildcards, which may name others that have to be asked for.
  fetch(topics_.gateway, {});
  ask_for(known);
}

void Peers::disconnected() {
  are_known_ = false;
  asked_for_.clear();
}

void Peers::received(const Message& message) {
  if (!message.topic.ends_with("/info") && !message.topic.ends_with("/availability")) return;
  const auto levels = topics_.levels(message.topic);
  if (levels.size() != 3 || levels[0] != gateway_level) return;
  const std::string name(levels[1]);
  if (name == topics_.gateway || !is_valid_id(name) ||
      (peers_.size() == most_peers && !peers_.contains(name)))
    return;

  auto& peer = peers_.try_emplace(name, Peer{name}).first->second;
  auto& is_live = levels[2] == "info" ? peer.info_is_live : peer.availability_is_live;
  if (is_live && message.replayed) return;
  is_live = !message.replayed;
  if (levels[2] == "info") {
    take_info(peer, message);
  } else {
    peer.online = message.payload == online;
  }
  tell_of_change();
}

void Peers::take_info(Peer& peer, const Message& message) {
  if (peer.info.has_value() == message.payload.empty()) hub_.calls.gateway_info_changed();
  peer.info.reset();
  if (message.payload.empty()) return;
  auto& info = peer.info.emplace(parse_gateway_info(message.payload));
  std::ranges::sort(info.displays);
  std::ranges::sort(info.standing_by);
  for (auto& [group, members] : info.groups) std::ranges::sort(members);
  ask_for(info.peers);
  on_info(info);
  if (message.replayed) return;
  ++peer.live_infos;
  if (std::ranges::count(info.peers, topics_.gateway) > 0) return;
  hub_.registry().resend_topic(topics_.gateway_info());
  hub_.registry().resend_topic(topics_.gateway_availability());
}

void Peers::ask_for(const std::vector<std::string>& names) {
  for (const auto& name : names) {
    const auto known = peers_.find(name);
    const bool has_come = known != peers_.end() && known->second.info && known->second.online;
    if (!has_come && is_valid_id(name) && asked_for_.size() <= most_peers && !asked_for_.contains(name))
      fetch(name, {topics_.of_gateway(name, "info"), topics_.of_gateway(name, "availability")});
  }
}

// A change is told even if nothing comes, since no message tells of a gateway whose topics the broker has
// lost.
void Peers::fetch(const std::string& name, std::vector<std::string> topics) {
  const auto done = [this, name](const Fetched&) {
    asked_for_[name].reset();
    are_known_ = are_known_ || std::ranges::none_of(asked_for_ | std::views::values,
                                                    [](const auto& fetch) { return fetch != nullptr; });
    tell_of_change();
  };
  asked_for_[name] = hub_.fetcher().fetch({std::move(topics), done, Fetch::Patience::little});
}

void Peers::tell_of_change() const {
  for (const auto& call : on_change_) call();
}

}  // namespace planar::mqtt
