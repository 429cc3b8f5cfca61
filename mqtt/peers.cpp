#include "mqtt/peers.hpp"

#include <algorithm>

namespace planar::mqtt {

std::vector<std::string> Peers::filters() const {
  return {topics_.of_gateway("+", "info"), topics_.of_gateway("+", "availability")};
}

bool Peers::take(const Message& message) {
  const auto levels = topics_.levels(message.topic);
  if (levels.size() != 3 || levels[0] != gateway_id || levels[1] == topics_.gateway) return false;
  auto& peer = peers_[std::string(levels[1])];
  if (levels[2] == "info") {
    peer.info = parse_gateway_info(message.payload);
    std::ranges::sort(peer.info.displays);
  } else {
    peer.online = message.payload == online;
  }
  if (!peer.online && peer.info.displays.empty()) peers_.erase(std::string(levels[1]));
  return true;
}

const std::string* Peers::claimant_of(std::string_view display) const {
  for (const auto& [name, peer] : peers_) {
    if (peer.online && std::ranges::binary_search(peer.info.displays, display, std::less{})) return &name;
  }
  return nullptr;
}

bool Peers::has_group(std::string_view group) const {
  return std::ranges::any_of(peers_, [&](const auto& entry) {
    return entry.second.online && entry.second.info.groups.contains(group);
  });
}

}  // namespace planar::mqtt
