#include "mqtt/ownership/sweeper.hpp"

#include "protocol/profile/catalog.hpp"
#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

// The replayed states of this many displays stay under the 1,000 messages that Mosquitto queues for a client.
constexpr std::size_t displays_at_once = 4;
constexpr std::size_t most_suspects = 100'000;
constexpr std::size_t most_commands_seen = 2000;
constexpr int answers_to_give_up = 4;
constexpr Duration between_inquiries = 15s;
constexpr Duration sweeps_are_remembered_for = 10min;

protocol::ProfilePtr profile_of(const driver::Identity& identity) {
  if (identity.family.empty()) return protocol::common_profile();
  const auto* model = protocol::find_model(identity.model);
  return model && model->profile->family == identity.family ? model->profile
                                                            : protocol::find_family(identity.family);
}

void add_states(const protocol::Profile& profile, std::set<std::string>& commands) {
  for (const auto& command : profile.commands) {
    if (command.readable) commands.insert(command.code);
  }
}

}  // namespace

Sweeper::Sweeper(Hub& hub, const driver::Fleet& fleet, const Topics& topics, const Peers& peers,
                 const TwinWatch& twins)
    : hub_(hub), fleet_(fleet), topics_(topics), peers_(peers), twins_(twins) {}

std::vector<std::string> Sweeper::leaving() const {
  std::set<std::string> ids;
  for (const auto& [id, unused] : candidates_) ids.insert(id);
  for (const auto& sweep : sweeps_) ids.insert(sweep.id);
  std::erase_if(ids, [&](const std::string& id) { return fleet_.find(id); });
  return {ids.begin(), ids.end()};
}

void Sweeper::set_paused(bool paused) {
  if (std::exchange(is_paused_, paused) && !paused) ready();
}

void Sweeper::ready() {
  for (auto& [id, candidate] : candidates_) candidate.ask_at = hub_.timers().now() + grace;
  next_ask_.set_soon();
}

// Who owns what may change while we are away, so everything is asked again.
void Sweeper::disconnected() {
  for (auto& sweep : std::exchange(sweeps_, {}))
    candidates_.try_emplace(sweep.id, std::move(sweep.candidate));
  candidates_.merge(std::exchange(swept_, {}));
  for (auto& [id, candidate] : candidates_) candidate = {.profile = candidate.profile};
  taken_over_.clear();
  is_asking_ = false;
  next_ask_.cancel();
}

void Sweeper::received(const Message& message) {
  if (message.topic == topics_.gateway_info()) {
    if (!message.replayed) return;
    auto last_run = parse_gateway_info(message.payload);
    last_run.displays.insert(last_run.displays.end(), last_run.leaving.begin(), last_run.leaving.end());
    for (const auto& id : last_run.displays) {
      if (!fleet_.find(id) && !swept_.contains(id)) add_candidate(id, grace);
    }
    return;
  }
  const auto levels = topics_.levels(message.topic);
  if (levels.size() == 2 && levels[1] == "info" && is_valid_id(levels[0]) && levels[0] != gateway_level) {
    if (!fleet_.find(levels[0])) take_info(std::string(levels[0]), message);
  } else if (levels.size() == 3 && levels[1] == "state" && !message.payload.empty()) {
    const auto found = candidates_.find(levels[0]);
    if (found != candidates_.end() && found->second.commands.size() < most_commands_seen)
      found->second.commands.emplace(levels[2]);
  }
}

void Sweeper::take_info(const std::string& id, const Message& message) {
  const auto info = parse_info(message.payload);
  if (info.gateway != topics_.gateway) {
    if (!message.replayed && !info.gateway.empty() && taken_over_.size() < most_suspects)
      taken_over_.insert(digest(id));
    if (!message.replayed || !info.gateway.empty()) drop(id);
    return;
  }
  if (taken_over_.contains(digest(id))) return;
  const auto known = candidates_.find(id);
  if (known == candidates_.end()) {
    if (message.replayed && !swept_.contains(id)) add_candidate(id, grace);
    return;
  }
  auto& candidate = known->second;
  if (!candidate.was_asked_for) return;
  candidate.is_ours = true;
  if (!candidate.profile) candidate.profile = profile_of(info.identity);
  if (candidate.is_answered) decide(id);
}

void Sweeper::publish_everything() {
  for (auto& [id, candidate] : std::exchange(swept_, {}))
    sweeps_.push_back({.id = id, .candidate = std::move(candidate), .is_repeat = true});
  hub_.connection().wake();
}

void Sweeper::publish_topic(const std::string& topic, std::string_view id) {
  const auto found = swept_.find(id);
  if (found == swept_.end()) return;
  sweeps_.push_back({.id = found->first,
                     .candidate = {.is_ours = found->second.is_ours},
                     .topics = {topic},
                     .has_begun = true,
                     .is_repeat = true});
  hub_.connection().wake();
}

// A reload removes a display whose settings changed and adds it again. Such a display has not left, so it is
// no longer to be cleared.
void Sweeper::fleet_changed() {
  for (const auto* display : fleet_.displays()) {
    taken_over_.erase(digest(display->id()));
    swept_.erase(display->id());
    const auto found = candidates_.find(display->id());
    if (found != candidates_.end() && found->second.profile == display->shared_profile())
      candidates_.erase(found);
  }
}

void Sweeper::display_removed(const driver::DisplayState& display) {
  auto* removed = add_candidate(display.id(), grace);
  if (!removed) return;
  *removed = {.ask_at = hub_.timers().now() + grace};
  if (display.has_family()) removed->profile = display.shared_profile();
}

void Sweeper::model_changed(const driver::DisplayState& display, const driver::Identity& earlier) {
  auto* changed = add_candidate(display.id(), {});
  if (!changed) return;
  if (const auto profile = profile_of(earlier)) add_states(*profile, changed->commands);
}

Sweeper::Candidate* Sweeper::add_candidate(const std::string& id, Duration delay) {
  if (candidates_.size() >= most_suspects) return nullptr;
  const auto [entry, is_new] = candidates_.try_emplace(id, Candidate{.ask_at = hub_.timers().now() + delay});
  if (is_new && hub_.is_ready()) {
    next_ask_.set_by(entry->second.ask_at);
    hub_.emit(&Feature::gateway_info_changed);
  }
  return &entry->second;
}

void Sweeper::ask_about_some() {
  if (is_asking_ || is_paused_ || !hub_.is_ready()) return;
  ReplayReader::Ask ask;
  std::vector<std::string> ids;
  for (auto& [id, candidate] : candidates_) {
    if (candidate.ask_at > hub_.timers().now()) {
      next_ask_.set_by(candidate.ask_at);
      continue;
    }
    candidate.ask_at = never;
    candidate.was_asked_for = true;
    candidate.is_answered = false;
    ids.push_back(id);
    ask.filters.push_back(topics_.info(id));
    // The wildcard finds states that no profile lists. It is left out on a server that stores everything,
    // where it would bring a replay of old requests too.
    if (!hub_.store_probe().stores_everything()) ask.filters.push_back(topics_.state(id, "+"));
    if (ids.size() == displays_at_once) break;
  }
  if (ids.empty()) return;
  ask.done = [this, ids](auto outcome) {
    is_asking_ = false;
    for (const auto& id : ids) answered(id, outcome);
    ask_about_some();
  };
  is_asking_ = true;
  hub_.reader().ask(std::move(ask));
}

void Sweeper::answered(const std::string& id, ReplayReader::Ending outcome) {
  const auto found = candidates_.find(id);
  if (found == candidates_.end() || !found->second.was_asked_for) return;
  auto& candidate = found->second;
  candidate.is_answered = true;
  candidate.ask_at = hub_.timers().now() + between_inquiries;
  if (candidate.is_ours || fleet_.find(id)) {
    decide(id);
  } else if (outcome == ReplayReader::Ending::complete && ++candidate.empty_answers == answers_to_give_up) {
    drop(id);
  }
}

void Sweeper::decide(const std::string& id) {
  if (twins_.may_have_twin()) {
    drop(id);
  } else if (peers_.may_claim(id)) {
    // The display's new gateway is about to publish its info. If that gateway stops first, the display is
    // still ours to clear, so it stays a suspect.
    candidates_.at(id).is_ours = false;
  } else {
    sweeps_.push_back({id, std::move(candidates_.extract(id).mapped())});
    hub_.connection().wake();
  }
}

void Sweeper::drop(const std::string& id) {
  if (candidates_.erase(id) > 0) hub_.emit(&Feature::gateway_info_changed);
}

std::optional<Message> Sweeper::next_in_backlog() {
  while (!sweeps_.empty()) {
    auto& sweep = sweeps_.front();
    if (!std::exchange(sweep.has_begun, true)) sweep.topics = topics_to_clear(sweep);
    for (; !sweep.topics.empty(); sweep.topics.pop_back()) {
      if (!may_clear(sweep, sweep.topics.back())) continue;
      auto message = retained_message(std::move(sweep.topics.back()), "");
      sweep.topics.pop_back();
      if (message.topic == topics_.info(sweep.id) && !sweep.is_repeat)
        log::info("{}: no longer in the configuration, so its retained topics were cleared", sweep.id);
      return message;
    }
    if (sweep.candidate.is_ours) sweep.candidate.commands = {};
    // A group may have taken the display's id, and so have lost some of its topics just now.
    hub_.emit(&Feature::publish_group, sweep.id);
    swept_.try_emplace(sweep.id, std::move(sweep.candidate));
    forget_.set_in(sweeps_are_remembered_for);
    sweeps_.pop_front();
    if (sweeps_.empty()) hub_.emit(&Feature::gateway_info_changed);
  }
  return std::nullopt;
}

std::vector<std::string> Sweeper::topics_to_clear(const Sweep& sweep) const {
  const auto& id = sweep.id;
  auto commands = sweep.candidate.commands;
  if (sweep.candidate.profile) {
    add_states(*sweep.candidate.profile, commands);
  } else if (!fleet_.find(id)) {
    // The display had a profile of the user's own, so try the states of every known profile. Another display
    // may still have that one.
    std::set profiles(protocol::families().begin(), protocol::families().end());
    for (const auto* display : fleet_.displays()) profiles.insert(display->shared_profile());
    for (const auto& profile : profiles) add_states(*profile, commands);
  }
  // The list is cleared from the back, so the info goes last. A sweep that is cut short is then taken up
  // again at the next start.
  std::vector topics{topics_.info(id), topics_.availability(id), topics_.status(id)};
  for (const auto& command : commands) topics.push_back(topics_.state(id, command));
  std::ranges::move(hub_.topics_of(id), std::back_inserter(topics));
  return topics;
}

// This is checked for each topic as it is sent, since the owner may change while a long backlog is sent.
bool Sweeper::may_clear(const Sweep& sweep, const std::string& topic) const {
  const auto& id = sweep.id;
  if (peers_.may_claim(id) || twins_.may_have_twin()) return false;
  const auto* display = fleet_.find(id);
  if (!display) return sweep.candidate.is_ours && !taken_over_.contains(digest(id));
  const auto command = topic.substr(topic.rfind('/') + 1);
  return display->has_family() && topic == topics_.state(id, command) && !display->profile().find(command);
}

}  // namespace planar::mqtt
