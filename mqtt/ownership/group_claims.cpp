#include "mqtt/ownership/group_claims.hpp"

#include "mqtt/ownership/sweeper.hpp"
#include "protocol/support/log.hpp"

namespace planar::mqtt {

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

void GroupClaims::set_paused(bool paused) {
  if (std::exchange(is_paused_, paused) && !paused && has_heard_peers_) grace_.set_in(Sweeper::grace);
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

// The first round ends after the peers' topics have been replayed to a wildcard. The second ends after those
// that the first led Peers to ask for by name.
void GroupClaims::connected() {
  const auto done = [this](auto) {
    hub_.reader().ask({{}, [this](auto) { peers_were_heard(); }, [this] { peers_were_heard(); }});
  };
  hub_.reader().ask({{}, done, [this] { peers_were_heard(); }});
}

void GroupClaims::disconnected() {
  has_heard_peers_ = false;
  grace_.cancel();
}

void GroupClaims::received(const Message& message) {
  if (!topics_.id_in(message.topic).empty() || !is_within(message.topic, topics_.base)) return;
  if (message.topic != topics_.gateway_info()) {
    if (message.topic.ends_with("/info") || message.topic.ends_with("/availability")) decide_all();
  } else if (message.replayed && !std::exchange(has_last_run_, true)) {
    auto last_run = parse_gateway_info(message.payload);
    for (auto& [id, claim] : claims_)
      claim.is_inherited = !has_heard_peers_ && !claim.is_held && last_run.published_groups.contains(id);
    last_run.published_groups.merge(last_run.leaving_groups);
    for (auto& [id, codes] : last_run.published_groups) {
      if (!claims_.contains(id)) give_up(id, std::move(codes));
    }
  }
}

void GroupClaims::peers_were_heard() {
  if (std::exchange(has_heard_peers_, true)) return;
  decide_all();
  if (!leaving_.empty()) grace_.set_in(Sweeper::grace);
}

void GroupClaims::decide_all() {
  if (!has_heard_peers_) return;
  for (auto& [id, claim] : claims_) decide(id, claim);
}

void GroupClaims::decide(const std::string& id, Claim& claim) {
  // A rival that we have given way to keeps the group while it restarts.
  const auto* publisher = peers_.publisher_of_group(id, claim.is_held ? "" : claim.rival);
  const auto* display_owner = peers_.claimant_of(id);
  const auto* rival = display_owner ? display_owner : publisher;
  const bool is_ours = !rival || (!display_owner && claim.is_held && topics_.gateway < *rival);
  const bool was_ours = std::exchange(claim.is_held, is_ours);
  const bool had_rival = !std::exchange(claim.rival, rival ? *rival : "").empty();
  if (is_ours) {
    hub_.problems().resolve(problem::group_shared, id);
  } else if (was_ours || !had_rival) {
    auto message = fmt::format(
        "{}: the gateway {} publishes a {} with this id, so this one publishes nothing for it; {}", id,
        *rival, display_owner ? "display" : "group",
        display_owner ? "rename one of them" : "list it under `groups` in one configuration only");
    log::warning("{}", message);
    hub_.problems().report_unlogged({problem::group_shared, std::move(message)}, id);
  }
  if (std::exchange(claim.is_inherited, false) || is_ours != was_ours)
    hub_.emit(&Feature::gateway_info_changed);
  if (is_ours && (!was_ours || (had_rival && !rival))) hub_.emit(&Feature::publish_group, id);
}

void GroupClaims::give_up(const std::string& id, std::vector<std::string> codes) {
  leaving_[id] = std::move(codes);
  if (has_heard_peers_) grace_.set_in(Sweeper::grace);
  hub_.emit(&Feature::gateway_info_changed);
}

void GroupClaims::clear_those_leaving() {
  if (is_paused_) return;
  for (const auto& [id, codes] : leaving_) {
    if (twins_.may_have_twin() || peers_.lists_group(id) || peers_.may_claim(id)) continue;
    // Discovery goes first, so that Home Assistant sees no entity lose its state.
    auto topics = hub_.topics_of(id);
    for (const auto& code : codes) topics.push_back(topics_.state(id, code));
    topics.push_back(topics_.availability(id));
    // A display that has taken the id uses all the others.
    if (fleet_.find(id)) topics.clear();
    topics.push_back(topics_.members(id));
    for (auto& topic : topics) hub_.connection().send(retained_message(std::move(topic), ""));
    log::info("{}: no longer under `groups`, so its retained topics were cleared", id);
  }
  // They stay listed until the broker has all that, so that a lost connection starts it again.
  hub_.connection().sync([this, cleared = leaving_] {
    for (const auto& [id, codes] : cleared) leaving_.erase(id);
    hub_.emit(&Feature::gateway_info_changed);
  });
}

}  // namespace planar::mqtt
