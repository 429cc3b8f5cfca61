#include "mqtt/recall/identity_recall.hpp"

#include <utility>

namespace planar::mqtt {
namespace {

// A display that no gateway has listed is unlikely to have an old info.
constexpr int tries_for_a_newcomer = 2;

}  // namespace

IdentityRecall::IdentityRecall(Hub& hub, LastRun& last_run, const RecallObservers& observers,
                               IsListed is_listed_by_a_peer)
    : Feature(hub), observers_(observers), is_listed_by_a_peer_(std::move(is_listed_by_a_peer)) {
  hub.always_subscribe_last(topics_.info("+"));
  last_run.when_known([this](const GatewayInfo& info) { take_last_run(info); });
}

void IdentityRecall::take_last_run(const GatewayInfo& info) {
  constexpr std::size_t digits = 4;
  const bool has_places = info.places && info.places->size() == digits * info.displays.size();
  for (std::size_t i = 0; i < info.displays.size(); ++i) {
    const auto found = entries_.find(info.displays[i]);
    if (found == entries_.end()) continue;
    found->second.was_listed = true;
    if (has_places &&
        info.places->substr(digits * i, digits) != place_code(found->second.display->settings()))
      fleet_.note_move(found->first);
  }
}

void IdentityRecall::received(const Message& message) {
  if (!message.topic.ends_with("/info")) return;
  const auto found = entries_.find(topics_.id_in(message.topic));
  if (found != entries_.end() && message.topic == topics_.info(found->first))
    take_info(found->second, message);
}

void IdentityRecall::take_info(Entry& entry, const Message& message) {
  const auto& display = *entry.display;
  auto stage = Stage::settled;
  if (message.payload.empty()) {
    // Another gateway took the display for one that has left. The info is cleared last, so its other topics
    // are gone too, and all must be published again.
    if (!message.replayed) hub_.registry().resend({display.id()});
  } else if (entry.stage < (message.replayed ? Stage::recalled : Stage::settled)) {
    const auto info = parse_info(message.payload);
    if (!info.identity.family.empty()) stage = Stage::recalled;
    if (!display.has_family())
      std::tie(entry.family, entry.model) = std::tie(info.identity.family, info.identity.model);
    fleet_.recall(display.id(), info.identity);
    compare(display, info.identity);
    for (auto* observer : observers_) observer->retained_before(display, info.retained);
    if (info.gateway != topics_.gateway) {
      for (auto* observer : observers_) observer->came_from(display, info.gateway);
    }
  }
  advance(entry, stage);
}

void IdentityRecall::display_added(const driver::DisplayState& display) {
  auto& entry = entries_[display.id()] = {&display};
  ++unlooked_;
  identity_changed(display);
  entry.fetch = hub_.fetcher().fetch({
      .filters = {topics_.info(display.id())},
      .done = [this, &entry](const Fetched&) { advance(entry, Stage::settled); },
      .patience = Fetch::Patience::endless,
      .priority = Fetch::Priority::bulk,
      .tries =
          [this, &entry] {
            return entry.was_listed || is_listed_by_a_peer_(entry.display->id()) ? Fetch::most_tries
                                                                                 : tries_for_a_newcomer;
          },
      .on_delay =
          [this, &entry](Fetch::Delay delay) {
            if (delay == Fetch::Delay::another_try || unlooked_ == 0) {
              go_on_without_info(entry);
              return;
            }
            for (auto& [id, each] : entries_) go_on_without_info(each);
          },
  });
}

void IdentityRecall::display_removed(const driver::DisplayState& display) {
  if (entries_.extract(display.id()).mapped().stage == Stage::unlooked) --unlooked_;
}

void IdentityRecall::availability_changed(const driver::DisplayState& display) {
  if (auto& entry = entries_.at(display.id()); entry.stage == Stage::looked_for) go_on_without_info(entry);
}

void IdentityRecall::identity_changed(const driver::DisplayState& display) {
  if (!display.has_family()) return;
  auto& entry = entries_.at(display.id());
  const auto& now = display.identity();
  compare(display, {.model = std::exchange(entry.model, now.model),
                    .family = std::exchange(entry.family, now.family)});
}

// Unlike its info, a display's states erase nothing. So they wait only as long as a prompt broker takes to
// replay the old info, which would show a change of model.
void IdentityRecall::go_on_without_info(Entry& entry) {
  const bool has_said_what_it_is = entry.display->online() == true && entry.display->has_been_read();
  advance(entry, has_said_what_it_is ? Stage::settled : Stage::looked_for);
}

void IdentityRecall::advance(Entry& entry, Stage stage) {
  const auto before = std::exchange(entry.stage, std::max(entry.stage, stage));
  if (before == Stage::unlooked) {
    --unlooked_;
    for (auto* observer : observers_) observer->was_looked_for(*entry.display);
  }
  if (before < Stage::settled && stage >= Stage::settled) {
    entry.fetch.reset();
    for (auto* observer : observers_) observer->identity_settled(*entry.display);
  }
}

void IdentityRecall::compare(const driver::DisplayState& display, const driver::Identity& earlier) {
  const auto& now = display.identity();
  if (earlier.family.empty() || !display.has_family() ||
      (earlier.family == now.family && earlier.model == now.model))
    return;
  for (auto* observer : observers_) observer->model_changed(display, earlier);
}

}  // namespace planar::mqtt
