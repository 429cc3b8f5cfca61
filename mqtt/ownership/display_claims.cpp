#include "mqtt/ownership/display_claims.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::mqtt {

DisplayClaims::DisplayClaims(Hub& hub, Peers& peers) : Feature(hub), peers_(peers) {
  peers.on_change([this] { decide_all(); });
}

std::vector<std::string> DisplayClaims::standing_by() const {
  std::vector<std::string> ids;
  for (const auto& [id, share] : shared_) {
    if (!share.server.empty()) ids.push_back(id);
  }
  return ids;
}

bool DisplayClaims::stands_by_for(std::string_view display) const {
  const auto found = shared_.find(display);
  return found != shared_.end() && !found->second.server.empty();
}

std::set<std::string> DisplayClaims::members_left_to_rivals(const std::string& group) const {
  std::set<std::string> ids;
  for (const auto& [id, share] : shared_) {
    if (share.server.empty() || std::ranges::count(fleet_.find(id)->settings().groups, group) == 0) continue;
    for (const auto* rival : peers_.claimants_of(id)) {
      const auto theirs = rival->info->groups.find(group);
      if (rival->name == share.server && theirs != rival->info->groups.end() &&
          std::ranges::binary_search(theirs->second, id))
        ids.insert(id);
    }
  }
  return ids;
}

void DisplayClaims::note_announcement() {
  added_since_announcement_.clear();
  if (announced_at_ != never) return;
  announced_at_ = hub_.timers().now();
  silence_.set_in(time_for_a_sign_of_life);
}

void DisplayClaims::disconnected() {
  announced_at_ = never;
  answered_infos_.clear();
  silence_.cancel();
}

void DisplayClaims::fleet_changed() {
  std::erase_if(shared_, [&](const auto& entry) {
    if (!fleet_.find(entry.first)) hub_.problems().resolve(problem::display_shared, entry.first);
    return !fleet_.find(entry.first);
  });
  decide_all();
}

void DisplayClaims::display_added(const driver::DisplayState& display) {
  if (announced_at_ != never && !shared_.contains(display.id()))
    added_since_announcement_.insert(display.id());
}

void DisplayClaims::decide_all() {
  if (shared_.empty() && peers_.names().empty()) return;
  for (const auto* display : fleet_.displays()) decide(display->id());
}

void DisplayClaims::decide(const std::string& id) {
  const auto rivals = peers_.claimants_of(id);
  if (rivals.empty()) {
    // After a reconnect, a rival's topics may not have come yet.
    if (!peers_.are_known() || shared_.erase(id) == 0) return;
    log::info("{}: no longer claimed by another gateway", id);
    hub_.problems().resolve(problem::display_shared, id);
    hub_.registry().resend({id});
    hub_.calls.gateway_info_changed();
    return;
  }

  const auto [entry, is_new] = shared_.try_emplace(id, Share{hub_.timers().now()});
  auto& share = entry->second;
  if (is_new) {
    auto message =
        fmt::format("{}: also claimed by the gateway {}; a display belongs in one configuration only", id,
                    rivals.front()->name);
    log::warning("{}", message);
    hub_.problems().report_unlogged({problem::display_shared, std::move(message)}, id);
  }
  std::string server;
  for (const auto* rival : rivals) {
    listen_for_life(*rival, share);
    if (server.empty() && yields_to(*rival, id, share.server.empty())) server = rival->name;
  }
  if (server == share.server) return;
  share.server = std::move(server);
  log::info("{}: the gateway {} carries out its requests", id,
            share.server.empty() ? topics_.gateway : share.server);
  hub_.calls.gateway_info_changed();
}

void DisplayClaims::listen_for_life(const Peers::Peer& rival, const Share& share) {
  if (auto& answered = answered_infos_[rival.name]; answered != rival.live_infos) {
    answered = rival.live_infos;
    hub_.registry().resend_topic(topics_.gateway_availability());
  }
  if (rival.has_spoken()) {
    gone_.erase(rival.name);
  } else if (announced_at_ != never) {
    const auto deadline = std::max(announced_at_, share.since) + time_for_a_sign_of_life;
    if (deadline <= hub_.timers().now()) gone_.insert(rival.name);
    if (deadline > hub_.timers().now()) silence_.set_by(deadline);
  }
}

bool DisplayClaims::yields_to(const Peers::Peer& rival, const std::string& id, bool was_serving) const {
  if (gone_.contains(rival.name)) return false;
  const bool sorts_first = topics_.gateway < rival.name;
  if (std::ranges::binary_search(rival.info->standing_by, id)) return !was_serving && !sorts_first;

  const bool rival_knows_of_us = announced_at_ != never && !added_since_announcement_.contains(id);
  const bool rival_can_stand_by = rival.info->places.has_value();
  return !(was_serving && sorts_first && rival_knows_of_us && rival_can_stand_by);
}

}  // namespace planar::mqtt
