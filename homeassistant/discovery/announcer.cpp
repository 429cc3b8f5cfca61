#include "homeassistant/discovery/announcer.hpp"

namespace planar::homeassistant {
namespace {

// Model, serial number, firmware and MAC are learnt one after another. Waiting this long after a change lets
// one document carry them all.
constexpr Duration time_for_identity = 1s;
// Home Assistant processes a discovery document in the background and doesn't say when it has finished, so we
// allow it this long.
constexpr Duration time_to_take_discovery = 2s;

// Old documents are held in memory from the broker's replay until the new ones are sent. While the broker
// proves to have none, less is expected of each, and so more are asked for at once.
constexpr std::size_t bytes_at_once = std::size_t{2} << 20U;

}  // namespace

Announcer::Announcer(mqtt::Hub& hub, mqtt::StatePublisher& states, const Origin& origin)
    : Feature(hub), states_(states), origin_(origin) {}

// The next broker may hold other documents.
void Announcer::disconnected() {
  queued_.clear();
  for (auto& [id, entry] : entries_) {
    if (entry.stage != Stage::unsettled) set_stage(entry, Stage::idle);
    entry.retained = {};
  }
}

void Announcer::received(const mqtt::Message& message) {
  if (!message.replayed || message.payload.empty() || !message.topic.ends_with("/config")) return;
  const auto found = entries_.find(hub_.registry().id_in(message.topic));
  if (found == entries_.end() || message.topic != device_topic(origin_, found->first)) return;
  auto& entry = found->second;
  const auto digest = mqtt::digest(message.payload);
  const bool is_late =
      entry.stage == Stage::answered
          ? entry.retained.empty()
          : entry.stage == Stage::idle && documents_.contradicts(entry.display->id(), message);
  if (!is_late || entry.last_late == digest) return;
  entry.last_late = digest;
  take_answer(entry, message.payload);
}

void Announcer::display_removed(const driver::DisplayState& display) {
  set_stage(entries_.at(display.id()), Stage::idle);
  entries_.erase(display.id());
  documents_.forget(display.id());
  entity_cache_.clear();
}

void Announcer::labels_changed(const driver::DisplayState& display) {
  entries_.at(display.id()).has_cleared_pickers = false;
  documents_.changed(display.id());
}

void Announcer::programme_changed(const driver::DisplayState& display) {
  const bool is_scheduled = display.programme() && display.programme()->is_scheduled();
  auto& entry = entries_.at(display.id());
  if (entry.is_scheduled == is_scheduled) return;
  entry.is_scheduled = is_scheduled;
  documents_.changed(display.id());
}

void Announcer::scenes_changed() {
  entity_cache_.clear();
  for (const auto* display : fleet_.displays()) documents_.changed(display->id());
}

void Announcer::identity_changed(const driver::DisplayState& display) {
  if (display.online()) documents_.changed(display.id(), time_for_identity);
}

void Announcer::identity_settled(const driver::DisplayState& display) {
  set_stage(entries_.at(display.id()), Stage::idle);
  documents_.changed(display.id());
}

// Home Assistant rejects a state outside its entity's range and never looks at it again. So when a display
// turns out to be of another family, its states are held back until Home Assistant has the new ranges.
void Announcer::model_changed(const driver::DisplayState& display, const driver::Identity& earlier) {
  const auto found = entries_.find(display.id());
  if (found == entries_.end() || earlier.family == display.identity().family) return;
  states_.withhold(display);
  found->second.holds_states = true;
  std::erase_if(to_release_, [&](const auto& release) { return release.second == display.id(); });
  identity_changed(display);
}

void Announcer::take_up_if_put_off(const driver::DisplayState& display) {
  if (entries_.at(display.id()).stage == Stage::put_off) documents_.changed(display.id());
}

void Announcer::set_stage(Entry& entry, Stage stage) {
  const auto is_under_way = [](Stage each) { return each == Stage::asked || each == Stage::answered; };
  if (is_under_way(entry.stage)) --under_way_;
  if (is_under_way(stage)) ++under_way_;
  entry.stage = stage;
  if (stage != Stage::asked && stage != Stage::slow) entry.fetch.reset();
  if (!queued_.empty()) next_ask_.set_soon();
}

std::vector<mqtt::Message> Announcer::draft(const std::string& id) {
  auto& entry = entries_.at(id);
  const auto& display = *entry.display;
  // A display of unknown family is announced with only three entities. That could overwrite a full document
  // which the broker has but is slow to replay, so it waits for the answer.
  if (entry.stage == Stage::answered || (entry.stage == Stage::slow && display.has_family()))
    return messages_for(entry);
  if (entry.stage != Stage::idle && entry.stage != Stage::put_off) return {};

  // online() is empty until the display has answered or been given up on, and its identity may be about to
  // arrive.
  const bool is_early = !display.online() || display.awaits_identity();
  if (!is_early) queued_.push_back(id);
  set_stage(entry, is_early ? Stage::put_off : Stage::queued);
  return {};
}

void Announcer::ask_for_more() {
  const auto documents_at_once = bytes_at_once / expected_size_;
  // The next batch is asked for once half of the last is done, so that its round trip to the broker overlaps
  // with sending the other half's documents.
  if (under_way_ > documents_at_once / 2) return;
  for (; !queued_.empty() && under_way_ < documents_at_once; queued_.pop_front()) {
    const auto found = entries_.find(queued_.front());
    if (found == entries_.end() || found->second.stage != Stage::queued) continue;
    auto& entry = found->second;
    set_stage(entry, Stage::asked);
    const auto done = [this, &entry](const mqtt::Fetched& old) {
      expected_size_ =
          old.payload.empty() ? std::max(expected_size_ * 31 / 32, least_expected_size) : usual_document_size;
      take_answer(entry, old.payload);
    };
    const auto on_delay = [this, &entry](mqtt::Fetch::Delay) {
      set_stage(entry, Stage::slow);
      documents_.changed(entry.display->id());
    };
    entry.fetch = hub_.fetcher().fetch({.filters = {device_topic(origin_, found->first)},
                                        .done = done,
                                        .patience = mqtt::Fetch::Patience::endless,
                                        .on_delay = on_delay,
                                        .expected_bytes = expected_size_});
  }
}

void Announcer::take_answer(Entry& entry, std::string_view retained) {
  entry.retained = retained;
  set_stage(entry, Stage::answered);
  documents_.changed(entry.display->id());
}

std::vector<mqtt::Message> Announcer::messages_for(Entry& entry) {
  const auto& display = *entry.display;
  const auto retained = std::exchange(entry.retained, {});
  set_stage(entry, Stage::idle);

  const auto topics = discovery_topics(origin_, display.id());
  const Device device{display.settings(), display.identity(),
                      display.has_family() ? &display.profile() : nullptr,
                      origin_.entities.fitted_to(display.settings(), display.profile()), entry.is_scheduled};
  auto documents = discovery_documents(origin_, device, entity_cache_.descriptions_of(device));
  auto& own = documents.front();
  if (!display.has_family() && count_entities(retained) > count_entities(own)) own = retained;
  const bool replaces_another = !retained.empty() && retained != own;
  // A picker that was taken off the list of `entities` leaves no trace in the device's document.
  const bool may_have_lost_pickers =
      !retained.empty() && !device.entities.is_all && !entry.has_cleared_pickers;
  if (display.has_family()) entry.has_cleared_pickers = true;

  // Unused pickers' topics are cleared before the device's document is replaced, because the old document is
  // the only sign that there may be any to clear.
  std::vector<mqtt::Message> messages;
  for (std::size_t i = 1; i < topics.size(); ++i) {
    if (documents[i].empty() && display.has_family() && (replaces_another || may_have_lost_pickers))
      messages.push_back(mqtt::retained_message(topics[i], ""));
  }
  if (const auto removal = replaces_another ? removal_document(retained, own) : std::nullopt)
    messages.push_back(mqtt::retained_message(topics.front(), *removal));
  for (std::size_t i = 0; i < topics.size(); ++i) {
    if (!documents[i].empty())
      messages.push_back({.topic = topics[i], .payload = std::move(documents[i]), .retained = true});
  }

  if (entry.holds_states) {
    entry.holds_states = false;
    to_release_.emplace_back(hub_.timers().now() + time_to_take_discovery, display.id());
    release_.set_by(to_release_.front().first);
  }
  return messages;
}

void Announcer::release_states() {
  for (; !to_release_.empty() && to_release_.front().first <= hub_.timers().now(); to_release_.pop_front()) {
    if (const auto* display = fleet_.find(to_release_.front().second)) states_.release(*display);
  }
  if (!to_release_.empty()) release_.set(to_release_.front().first);
}

}  // namespace planar::homeassistant
