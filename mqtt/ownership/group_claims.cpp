#include "mqtt/ownership/group_claims.hpp"

#include "mqtt/ownership/sweeper.hpp"
#include "protocol/support/log.hpp"

namespace planar::mqtt {

GroupClaims::GroupClaims(Hub& hub, LastRun& last_run, Peers& peers, const TwinWatch& twins)
    : Feature(hub), peers_(peers), twins_(twins) {
  last_run.when_known([this](const GatewayInfo& info) { take_last_run(info); });
  peers.on_change([this] { decide_all(); });
}

void GroupClaims::configure(const GatewayInfo::Lists& groups) {
  auto before = std::exchange(claims_, {});
  for (const auto& [id, codes] : groups) {
    auto known = before.extract(id);
    auto& claim = claims_[id] = known ? std::move(known.mapped()) : Claim{};
    claim.codes = codes;
    leaving_.erase(id);
  }
  for (auto& [id, claim] : before) {
    hub_.problems().resolve(problem::group_shared, id);
    if (claim.is_held || claim.is_inherited) give_up(id, std::move(claim.codes));
  }
  decide_all();
}

bool GroupClaims::holds(std::string_view id) const {
  const auto found = claims_.find(id);
  return found != claims_.end() && found->second.is_held;
}

GatewayInfo::Lists GroupClaims::held() const {
  GatewayInfo::Lists groups;
  for (const auto& [id, claim] : claims_) {
    if (claim.is_held || claim.is_inherited) groups[id] = claim.codes;
  }
  return groups;
}

GatewayInfo::Lists GroupClaims::leaving() const {
  GatewayInfo::Lists groups;
  for (const auto& [id, leaver] : leaving_) groups[id] = leaver.codes;
  return groups;
}

bool GroupClaims::may_have_numbers_on_broker() const {
  const auto has_old_ones = [](const auto& entry) { return entry.second.old_numbers != OldNumbers::none; };
  return hub_.settings().numeric || (has_numbers_ && !leaving_.empty()) ||
         std::ranges::any_of(claims_, has_old_ones);
}

void GroupClaims::take_last_run(GatewayInfo last_run) {
  has_numbers_ = has_numbers_ || last_run.has_numbers;
  for (auto& [id, claim] : claims_) {
    const bool was_published = last_run.published_groups.contains(id);
    claim.is_inherited = !peers_.are_known() && !claim.is_held && was_published;
    if (was_published && last_run.has_numbers && !hub_.settings().numeric)
      claim.old_numbers = OldNumbers::due;
    clear_old_numbers(id, claim);
  }
  last_run.published_groups.merge(last_run.leaving_groups);
  for (auto& [id, codes] : last_run.published_groups) {
    if (!claims_.contains(id)) give_up(id, std::move(codes));
  }
}

void GroupClaims::decide_all() {
  if (!peers_.are_known()) return;
  for (auto& [id, claim] : claims_) decide(id, claim);
}

void GroupClaims::decide(const std::string& id, Claim& claim) {
  // A rival that we have given way to keeps the group while it restarts.
  const auto* publisher = peers_.publisher_of_group(id, claim.is_held ? "" : claim.rival);
  const auto claimants = peers_.claimants_of(id);
  const auto* display_owner = claimants.empty() ? nullptr : claimants.front();
  const auto* rival = display_owner ? display_owner : publisher;
  const bool is_ours = !rival || (!display_owner && claim.is_held && topics_.gateway < rival->name);
  const bool was_ours = std::exchange(claim.is_held, is_ours);
  const bool had_rival = !std::exchange(claim.rival, rival ? rival->name : "").empty();
  if (is_ours) {
    hub_.problems().resolve(problem::group_shared, id);
  } else if (was_ours || !had_rival) {
    auto message = fmt::format(
        "{}: the gateway {} publishes a {} with this id, so this one publishes nothing for it; {}", id,
        rival->name, display_owner ? "display" : "group",
        display_owner ? "rename one of them" : "list it under `groups` in one configuration only");
    log::warning("{}", message);
    hub_.problems().report_unlogged({problem::group_shared, std::move(message)}, id);
  }
  if (claim.is_inherited || is_ours != was_ours) hub_.calls.gateway_info_changed();
  claim.is_inherited = false;
  if (is_ours && (!was_ours || (had_rival && !rival))) hub_.registry().resend({id});
  clear_old_numbers(id, claim);
}

void GroupClaims::clear_old_numbers(const std::string& id, Claim& claim) {
  if (!claim.is_held || claim.old_numbers != OldNumbers::due) return;
  claim.old_numbers = OldNumbers::clearing;
  const auto done = [this, id](bool is_whole) {
    const auto found = claims_.find(id);
    if (found == claims_.end() || found->second.old_numbers != OldNumbers::clearing) return;
    found->second.old_numbers = is_whole ? OldNumbers::none : OldNumbers::due;
    clear_old_numbers(id, found->second);
    hub_.calls.gateway_info_changed();
  };
  hub_.registry().clear({id, [this, id, codes = claim.codes] { return numeric_topics(id, codes); },
                         [this, id] { return holds(id); }, done});
}

std::vector<std::string> GroupClaims::numeric_topics(const std::string& id,
                                                     const std::vector<std::string>& codes) const {
  std::vector topics{topics_.numeric_status(id)};
  for (const auto& code : codes) topics.push_back(topics_.numeric(id, code));
  return topics;
}

void GroupClaims::give_up(const std::string& id, std::vector<std::string> codes) {
  leaving_[id] = {std::move(codes), hub_.timers().now() + Sweeper::grace};
  grace_.set_within(Sweeper::grace);
  hub_.calls.gateway_info_changed();
}

void GroupClaims::clear_those_due() {
  const auto now = hub_.timers().now();
  for (auto& [id, leaver] : leaving_) {
    if (leaver.clear_at <= now) {
      leaver.clear_at = peers_.are_known() ? never : now + Sweeper::grace;
      if (peers_.are_known()) clear(id, leaver.codes);
    }
    grace_.set_by(leaver.clear_at);
  }
}

void GroupClaims::clear(const std::string& id, const std::vector<std::string>& codes) {
  const auto topics = [this, id, codes] {
    // A display that has taken the id uses all the others.
    if (fleet_.find(id)) return std::vector{topics_.members(id)};
    // Discovery goes first, so that Home Assistant sees no entity lose its state.
    auto all = hub_.registry().added_topics_of(id);
    for (const auto& code : codes) all.push_back(topics_.state(id, code));
    if (has_numbers_) std::ranges::move(numeric_topics(id, codes), std::back_inserter(all));
    all.insert(all.end(), {topics_.availability(id), topics_.members(id)});
    return all;
  };
  const auto is_wanted = [this, id] {
    return !claims_.contains(id) && !twins_.may_have_twin() && !has_new_owner(id);
  };
  const auto done = [this, id](bool is_whole) {
    const auto found = leaving_.find(id);
    if (found == leaving_.end() || found->second.clear_at != never) return;
    if (!is_whole && !has_new_owner(id)) {
      give_up(id, found->second.codes);
      return;
    }
    if (is_whole) log::info("{}: no longer under `groups`, so its retained topics were cleared", id);
    leaving_.erase(found);
    hub_.calls.gateway_info_changed();
  };
  hub_.registry().clear({id, topics, is_wanted, done});
}

}  // namespace planar::mqtt
