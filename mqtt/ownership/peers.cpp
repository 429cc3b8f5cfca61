#include "mqtt/ownership/peers.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

constexpr std::size_t most_peers = 1000;

}  // namespace

bool Peers::Peer::lists(std::string_view display) const {
  return info && std::ranges::binary_search(info->displays, display, std::less{});
}

std::vector<std::string> Peers::names() const {
  std::vector<std::string> names;
  for (const auto& [name, peer] : peers_) {
    if (peer.info) names.push_back(name);
  }
  return names;
}

const std::string* Peers::claimant_of(std::string_view display) const {
  for (const auto& [name, peer] : peers_) {
    if (peer.online.value_or(false) && peer.lists(display)) return &name;
  }
  return nullptr;
}

bool Peers::has_group(std::string_view group) const {
  return std::ranges::any_of(peers_, [&](const auto& entry) {
    return entry.second.online.value_or(false) && entry.second.info &&
           entry.second.info->groups.contains(group);
  });
}

const std::string* Peers::publisher_of_group(std::string_view group, std::string_view even_if_offline) const {
  for (const auto& [name, peer] : peers_) {
    const bool counts = peer.online.value_or(true) || name == even_if_offline;
    if (counts && peer.info && peer.info->published_groups.contains(group)) return &name;
  }
  return nullptr;
}

bool Peers::lists_group(std::string_view group) const {
  return std::ranges::any_of(peers_, [&](const auto& entry) {
    return entry.second.info && entry.second.info->published_groups.contains(group);
  });
}

bool Peers::may_claim(std::string_view display) const {
  return std::ranges::any_of(peers_, [&](const auto& entry) {
    return entry.second.online.value_or(true) && entry.second.lists(display);
  });
}

bool Peers::lists(std::string_view display) const {
  return std::ranges::any_of(peers_, [&](const auto& entry) { return entry.second.lists(display); });
}

void Peers::connected() {
  const auto known = names();
  peers_.clear();
  asked_for_.clear();
  hub_.connection().subscribe(topics_.of_gateway("+", "info"));
  hub_.connection().subscribe(topics_.of_gateway("+", "availability"));
  ask_for(known);
}

void Peers::received(const Message& message) {
  const auto levels = topics_.levels(message.topic);
  if (levels.size() != 3 || levels[0] != gateway_level ||
      (levels[2] != "info" && levels[2] != "availability"))
    return;
  const std::string name(levels[1]);
  if (name == topics_.gateway) {
    if (levels[2] == "info" && message.replayed) ask_for(parse_gateway_info(message.payload).peers);
    return;
  }
  if (!is_valid_id(name) || (peers_.size() == most_peers && !peers_.contains(name))) return;
  auto& peer = peers_[name];
  auto& is_live = levels[2] == "info" ? peer.info_is_live : peer.availability_is_live;
  if (is_live && message.replayed) return;
  is_live = !message.replayed;
  if (levels[2] == "info") {
    take_info(peer, message);
  } else {
    peer.online = message.payload == online;
  }
  check_claims();
}

void Peers::take_info(Peer& peer, const Message& message) {
  const bool was_known = std::exchange(peer.info, std::nullopt).has_value();
  if (!message.payload.empty()) {
    peer.info = parse_gateway_info(message.payload);
    std::ranges::sort(peer.info->displays);
    ask_for(peer.info->peers);
  }
  if (peer.info && !message.replayed && std::ranges::count(peer.info->peers, topics_.gateway) == 0) {
    hub_.emit(&Feature::publish_topic, topics_.gateway_availability(), {});
  } else if (was_known != peer.info.has_value()) {
    hub_.emit(&Feature::gateway_info_changed);
  }
}

void Peers::ask_for(const std::vector<std::string>& names) {
  for (const auto& name : names) {
    const auto known = peers_.find(name);
    const bool has_come = known != peers_.end() && known->second.info && known->second.online;
    if (has_come || name == topics_.gateway || asked_for_.size() == most_peers ||
        !asked_for_.insert(name).second)
      continue;
    // Claims are checked even if nothing comes, since no message tells us of a gateway whose topics the
    // broker has lost.
    hub_.reader().ask({{topics_.of_gateway(name, "info"), topics_.of_gateway(name, "availability")},
                       [this](auto) { check_claims(); }});
  }
}

void Peers::check_claims() {
  std::erase_if(contested_, [&](const std::string& id) {
    if (!fleet_.find(id)) hub_.problems().resolve(problem::display_shared, id);
    return !fleet_.find(id);
  });
  if (peers_.empty() && contested_.empty()) return;
  for (const auto* display : fleet_.displays()) {
    const auto& id = display->id();
    const auto* rival = claimant_of(id);
    if (rival && contested_.insert(id).second) {
      auto message = fmt::format(
          "{}: also claimed by the gateway {}; a display belongs in one configuration only", id, *rival);
      log::warning("{}", message);
      hub_.problems().report_unlogged({problem::display_shared, std::move(message)}, id);
    } else if (!rival && contested_.erase(id) > 0) {
      log::info("{}: no longer claimed by another gateway", id);
      hub_.problems().resolve(problem::display_shared, id);
      hub_.emit(&Feature::publish_display, *display);
    }
  }
}

}  // namespace planar::mqtt
