#include "mqtt/recall/identity_recall.hpp"

namespace planar::mqtt {
namespace {

// The pauses between attempts to read a display's old info. A display that no gateway has listed is unlikely
// to have one, and so is asked for only twice.
constexpr std::array<Duration, 6> pauses_between_asks{10ms, 1s, 4s, 10s, 15s, 30s};
constexpr int answers_for_a_newcomer = 2;
// How long after the end of its replay round the last run's gateway info is still accepted. Later, a replay
// of that topic is more likely to be the one that this run has published since.
constexpr Duration time_for_a_straggler = 500ms;
constexpr std::size_t infos_in_an_ask = ReplayReader::topics_in_a_round - 4;

}  // namespace

IdentityRecall::IdentityRecall(Hub& hub, driver::Fleet& fleet, const Topics& topics,
                               StatePublisher& publisher, const Peers& peers)
    : hub_(hub), fleet_(fleet), topics_(topics), publisher_(publisher), peers_(peers) {}

void IdentityRecall::connected() {
  hub_.connection().subscribe(topics_.info("+"));
  hub_.reader().ask({{topics_.gateway_info()}, [this](auto) {
                       last_run_is_heard_until_ =
                           std::min(last_run_is_heard_until_, hub_.timers().now() + time_for_a_straggler);
                     }});
  to_ask_.clear();
  for (const auto* display : fleet_.displays()) to_ask_.emplace(long_ago, display->id());
  ask_for_next_batches();
}

void IdentityRecall::disconnected() {
  asks_ = 0;
  next_ask_.cancel();
}

void IdentityRecall::received(const Message& message) {
  if (message.topic == topics_.gateway_info()) {
    if (!message.replayed || hub_.timers().now() > last_run_is_heard_until_) return;
    for (const auto& id : parse_gateway_info(message.payload).displays) {
      if (const auto found = entries_.find(id); found != entries_.end()) found->second.was_listed = true;
    }
    return;
  }
  const auto found = entries_.find(topics_.id_in(message.topic));
  if (found != entries_.end() && message.topic == topics_.info(found->first))
    take_info(found->second, message);
}

void IdentityRecall::take_info(Entry& entry, const Message& message) {
  const auto& display = *entry.display;
  if (message.payload.empty()) {
    // Another gateway took the display for one that has left. The info is cleared last, so its other topics
    // are gone too, and all must be published again.
    if (!message.replayed) hub_.emit(&Feature::publish_display, display);
  } else if (!entry.is_recalled && (message.replayed || !entry.is_settled)) {
    const auto earlier = parse_info(message.payload).identity;
    entry.is_recalled = !earlier.family.empty();
    fleet_.recall(display.id(), earlier);
    compare(display, earlier);
  }
  settle(entry);
}

void IdentityRecall::display_added(const driver::DisplayState& display) {
  entries_[display.id()] = {&display};
  ++unlooked_;
  publisher_.withhold(display, StatePublisher::Withheld::for_old_info);
  identity_changed(display);
  if (!hub_.connection().is_connected()) return;
  to_ask_.emplace(long_ago, display.id());
  next_ask_.set_soon();
}

void IdentityRecall::display_removed(const driver::DisplayState& display) {
  if (!entries_.extract(display.id()).mapped().was_looked_for) --unlooked_;
}

void IdentityRecall::availability_changed(const driver::DisplayState& display) {
  if (auto& entry = entries_.at(display.id()); entry.was_looked_for) release_states(entry);
}

void IdentityRecall::identity_changed(const driver::DisplayState& display) {
  if (!display.has_family()) return;
  auto& entry = entries_.at(display.id());
  const auto& now = display.identity();
  compare(display, {.model = std::exchange(entry.model, now.model),
                    .family = std::exchange(entry.family, now.family)});
}

void IdentityRecall::ask_for_next_batches() {
  while (asks_ < hub_.reader().width() / ReplayReader::topics_in_a_round && ask_for_a_batch()) ++asks_;
}

bool IdentityRecall::ask_for_a_batch() {
  ReplayReader::Ask ask;
  std::vector<std::string> ids;
  while (!to_ask_.empty() && to_ask_.begin()->first <= hub_.timers().now() && ids.size() < infos_in_an_ask) {
    auto id = std::move(to_ask_.extract(to_ask_.begin()).mapped());
    if (const auto found = entries_.find(id); found == entries_.end() || found->second.is_settled) continue;
    ask.filters.push_back(topics_.info(id));
    ids.push_back(std::move(id));
  }
  if (ids.empty()) {
    if (!to_ask_.empty()) next_ask_.set(to_ask_.begin()->first);
    return false;
  }
  ask.done = [this, ids](auto outcome) { answered(ids, outcome); };
  ask.is_late = [this] {
    for (auto& [id, entry] : entries_) release_states(entry);
  };
  hub_.reader().ask(std::move(ask));
  return true;
}

void IdentityRecall::answered(const std::vector<std::string>& ids, ReplayReader::Ending outcome) {
  --asks_;
  for (const auto& id : ids) {
    const auto found = entries_.find(id);
    if (found == entries_.end()) continue;
    auto& entry = found->second;
    release_states(entry);
    if (entry.is_settled) continue;
    auto pause = pauses_between_asks.back();
    if (outcome == ReplayReader::Ending::complete) {
      const bool is_known = entry.was_listed || peers_.lists(id);
      const int enough = is_known ? static_cast<int>(pauses_between_asks.size()) : answers_for_a_newcomer;
      if (++entry.empty_answers >= enough) {
        settle(entry);
        continue;
      }
      pause = pauses_between_asks.at(static_cast<std::size_t>(entry.empty_answers - 1));
    }
    to_ask_.emplace(hub_.timers().now() + pause, id);
  }
  ask_for_next_batches();
}

// Releases the display's states. Unlike its info they erase nothing, so they wait only as long as a prompt
// broker takes to replay the old info, which would show a change of model.
void IdentityRecall::release_states(Entry& entry) {
  const auto& display = *entry.display;
  if (!std::exchange(entry.was_looked_for, true)) {
    --unlooked_;
    publisher_.release(display, StatePublisher::Withheld::for_old_info);
  }
  if (!entry.is_settled && display.online() == true && display.has_been_read()) settle(entry);
}

void IdentityRecall::settle(Entry& entry) {
  if (std::exchange(entry.is_settled, true)) return;
  release_states(entry);
  hub_.emit(&Feature::identity_settled, *entry.display);
}

void IdentityRecall::compare(const driver::DisplayState& display, const driver::Identity& earlier) {
  const auto& now = display.identity();
  if (!earlier.family.empty() && display.has_family() &&
      (earlier.family != now.family || earlier.model != now.model))
    hub_.emit(&Feature::model_changed, display, earlier);
}

}  // namespace planar::mqtt
