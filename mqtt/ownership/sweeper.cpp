#include "mqtt/ownership/sweeper.hpp"

#include <algorithm>

#include "protocol/profile/catalog.hpp"
#include "protocol/profile/numbers.hpp"
#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

// In the bytes of a round. The replayed states of four displays stay under the 1,000 messages that Mosquitto
// queues for a client.
constexpr std::size_t weight_of_a_display = std::size_t{256} * 1024;
constexpr std::size_t most_suspects = 100'000;
constexpr std::size_t most_commands_seen = 2000;
constexpr Duration between_inquiries = 15s;

protocol::ProfilePtr profile_of(const driver::Identity& identity) {
  return identity.family.empty() ? protocol::common_profile()
                                 : protocol::find_profile(identity.family, identity.model);
}

bool is_any(const protocol::Command& /*command*/) { return true; }

std::set<std::string> codes_in(const std::set<protocol::ProfilePtr>& profiles,
                               bool (*counts)(const protocol::Command&) = is_any) {
  std::set<std::string> codes;
  for (const auto& profile : profiles) {
    if (!profile) continue;
    for (const auto& command : profile->commands) {
      if (command.readable && counts(command)) codes.insert(command.code);
    }
  }
  return codes;
}

// Its states are those of the unit at its old address, and will not be replaced soon.
bool has_anothers_states(const driver::DisplayState* display) {
  return display && display->has_moved() && !display->has_been_read() && display->status() &&
         !driver::is_powered(display->status());
}

}  // namespace

Sweeper::Sweeper(Hub& hub, LastRun& last_run, const Peers& peers, const TwinWatch& twins)
    : Feature(hub), peers_(peers), twins_(twins) {
  last_run.when_known([this](const GatewayInfo& info) {
    for (const auto* ids : {&info.displays, &info.leaving}) {
      for (const auto& id : *ids) {
        if (!fleet_.find(id) && !leftovers_.contains(id)) plan(id, grace);
      }
    }
  });
}

std::vector<std::string> Sweeper::leaving() const {
  std::vector<std::string> ids;
  for (const auto& [id, leftovers] : leftovers_) {
    if (leftovers.stage != Stage::cleared && !fleet_.find(id)) ids.push_back(id);
  }
  return ids;
}

void Sweeper::ready() {
  for (const auto& [id, leftovers] : leftovers_) plan(id, grace);
}

// Who owns what may change while we are away, so everything is asked again.
void Sweeper::disconnected() {
  for (const auto& [id, leftovers] : leftovers_) plan(id, grace);
  taken_over_.clear();
}

void Sweeper::received(const Message& message) {
  const auto id = topics_.id_in(message.topic);
  if (id.empty()) return;
  if (message.topic.ends_with("/info")) {
    if (!fleet_.find(id) && is_valid_id(id) && message.topic == topics_.info(id))
      take_info(std::string(id), message);
  } else if (const auto found = leftovers_.find(id);
             found != leftovers_.end() && found->second.stage == Stage::asking) {
    const auto levels = topics_.levels(message.topic);
    if (levels.size() == 3 && levels[1] == "state" && !message.payload.empty() &&
        found->second.commands.size() < most_commands_seen)
      found->second.commands.emplace(levels[2]);
  }
}

void Sweeper::take_info(const std::string& id, const Message& message) {
  const auto gateway = parse_info(message.payload).gateway;
  const auto found = leftovers_.find(id);
  if (gateway == topics_.gateway) {
    if (message.replayed && found == leftovers_.end() && !taken_over_.contains(digest(id))) plan(id, grace);
  } else if (!gateway.empty()) {
    if (!message.replayed && taken_over_.size() < most_suspects) taken_over_.insert(digest(id));
    // Until then, the answer to our own question decides.
    if (found != leftovers_.end() && found->second.stage >= Stage::clearing) drop(id);
  } else if (!message.replayed && found != leftovers_.end() && found->second.stage < Stage::clearing) {
    drop(id);
  }
}

// A reload removes a display whose settings changed and adds it again. Such a display has not left, so only
// the states of its earlier models are left over.
void Sweeper::fleet_changed() {
  for (const auto* display : fleet_.displays()) {
    taken_over_.erase(digest(display->id()));
    const auto found = leftovers_.find(display->id());
    if (found == leftovers_.end()) continue;
    const auto& profiles = found->second.profiles;
    if (found->second.stage == Stage::cleared || profiles.size() == profiles.count(display->shared_profile()))
      leftovers_.erase(found);
  }
}

void Sweeper::display_removed(const driver::DisplayState& display) {
  auto* leftovers = plan(display.id(), grace);
  if (leftovers && display.has_family()) leftovers->profiles.insert(display.shared_profile());
}

void Sweeper::identity_changed(const driver::DisplayState& display) {
  const auto found = leftovers_.find(display.id());
  if (found != leftovers_.end() && found->second.stage == Stage::waiting && display.has_family())
    plan(display.id(), {});
}

void Sweeper::model_changed(const driver::DisplayState& display, const driver::Identity& earlier) {
  if (auto* leftovers = plan(display.id(), {})) leftovers->profiles.insert(profile_of(earlier));
}

void Sweeper::status_settled(const driver::DisplayState& display) {
  if (!has_anothers_states(&display)) return;
  if (auto* leftovers = plan(display.id(), {})) leftovers->profiles.insert(display.shared_profile());
}

// Whatever was under way for the display starts again.
Sweeper::Leftovers* Sweeper::plan(const std::string& id, Duration delay) {
  if (leftovers_.size() >= most_suspects && !leftovers_.contains(id)) return nullptr;
  auto& leftovers = leftovers_[id];
  leftovers.stage = Stage::waiting;
  leftovers.fetch.reset();
  next_turn_.set_by(leftovers.due_at = hub_.timers().now() + delay);
  hub_.calls.gateway_info_changed();
  return &leftovers;
}

void Sweeper::take_turns() {
  if (!hub_.is_ready()) return;
  const auto now = hub_.timers().now();
  std::erase_if(leftovers_, [&](const auto& entry) {
    return entry.second.stage == Stage::cleared && entry.second.due_at <= now;
  });
  for (auto& [id, leftovers] : leftovers_) {
    if (leftovers.due_at <= now) ask(id, leftovers);
    next_turn_.set_by(leftovers.due_at);
  }
}

void Sweeper::ask(const std::string& id, Leftovers& leftovers) {
  leftovers.due_at = never;
  // Which states are left over shows only once the display is identified.
  const auto* display = fleet_.find(id);
  if (display && !display->has_family() && !has_anothers_states(display)) return;

  leftovers.stage = Stage::asking;
  // The wildcard finds states that no profile lists.
  leftovers.fetch = hub_.fetcher().fetch(
      {.filters = {topics_.info(id), topics_.state(id, "+")},
       .done = [this, id](const Fetched& info) { decide(id, info); },
       .patience = display ? Fetch::Patience::one_round : Fetch::Patience::endless,
       .priority = Fetch::Priority::background,
       .tries = [is_here = display != nullptr] { return is_here ? 1 : Fetch::most_tries; },
       .expected_bytes = weight_of_a_display});
}

void Sweeper::decide(const std::string& id, const Fetched& info) {
  auto& leftovers = leftovers_.at(id);
  const auto* display = fleet_.find(id);
  const auto last_known = parse_info(info.payload);
  leftovers.has_numbers = hub_.settings().numeric || last_known.retained.has_numbers;
  if (!display) {
    if (last_known.gateway != topics_.gateway || taken_over_.contains(digest(id))) {
      drop(id);
      return;
    }
    if (leftovers.profiles.empty()) leftovers.profiles.insert(profile_of(last_known.identity));
  }

  leftovers.stage = Stage::clearing;
  leftovers.fetch.reset();
  // The display's new gateway may be about to publish its info. If that gateway stops first, the display is
  // still ours to clear, so it is only put off.
  const auto is_wanted = [this, id, profile = display ? display->shared_profile() : nullptr,
                          is_anothers = has_anothers_states(display)] {
    const auto found = leftovers_.find(id);
    const auto* present = fleet_.find(id);
    return found != leftovers_.end() && found->second.stage >= Stage::clearing &&
           profile == (present ? present->shared_profile() : nullptr) &&
           is_anothers == has_anothers_states(present) && !peers_.may_claim(id) && !twins_.may_have_twin();
  };
  hub_.registry().clear({id, [this, id] { return topics_to_clear(id); }, is_wanted,
                         [this, id](bool is_whole) { finish(id, is_whole); }});
}

void Sweeper::finish(const std::string& id, bool is_whole) {
  // A group may have taken the display's id, and so have lost some of its topics just now.
  if (fleet_.groups().contains(id)) hub_.registry().resend({id});
  const auto found = leftovers_.find(id);
  if (found == leftovers_.end() || found->second.stage != Stage::clearing) return;
  if (!is_whole) {
    plan(id, between_inquiries);
    return;
  }
  if (!fleet_.find(id))
    log::info("{}: no longer in the configuration, so its retained topics were cleared", id);
  auto& leftovers = found->second;
  leftovers.stage = Stage::cleared;
  // A repeat needs only those that no profile has, which keeps a large fleet's removal small.
  for (const auto& code : codes_in(leftovers.profiles)) leftovers.commands.erase(code);
  next_turn_.set_by(leftovers.due_at = hub_.timers().now() + Registry::clearings_are_kept_for);
  hub_.calls.gateway_info_changed();
}

void Sweeper::drop(const std::string& id) {
  if (leftovers_.erase(id) > 0) hub_.calls.gateway_info_changed();
}

std::vector<std::string> Sweeper::topics_to_clear(const std::string& id) const {
  const auto& leftovers = leftovers_.at(id);
  const auto* display = fleet_.find(id);
  auto profiles = leftovers.profiles;
  if (!display && profiles.contains(nullptr)) {
    // The display had a profile of the user's own, so try the states of every known profile. Another display
    // may still have that one.
    profiles.insert(protocol::families().begin(), protocol::families().end());
    for (const auto* other : fleet_.displays()) profiles.insert(other->shared_profile());
  }
  auto codes = codes_in(profiles);
  codes.insert(leftovers.commands.begin(), leftovers.commands.end());

  // The info goes last, so that a sweep which is cut short is taken up again at the next start.
  auto topics = display ? std::vector<std::string>{} : hub_.registry().added_topics_of(id);
  std::ranges::reverse(topics);
  std::set<std::string> numbered;
  if (leftovers.has_numbers) {
    // A state that no profile lists may have had a number too.
    std::ranges::set_difference(leftovers.commands, codes_in(profiles),
                                std::inserter(numbered, numbered.end()));
    numbered.merge(codes_in(profiles, protocol::has_numbers));
  }
  for (const auto& code : codes) {
    // A display that stays has these whatever its model.
    if (display && (code == driver::override_command || code == driver::schedule_command)) continue;
    const auto* command = display ? display->profile().find(code) : nullptr;
    const bool is_left_over = !command || (has_anothers_states(display) && !display->value(*command));
    if (is_left_over) topics.push_back(topics_.state(id, code));
    if (numbered.contains(code) && (is_left_over || !has_numbers(*command)))
      topics.push_back(topics_.numeric(id, code));
  }
  if (!display && leftovers.has_numbers) topics.push_back(topics_.numeric_status(id));
  if (!display) topics.insert(topics.end(), {topics_.status(id), topics_.availability(id), topics_.info(id)});
  return topics;
}

}  // namespace planar::mqtt
