#include "homeassistant/discovery/announcer.hpp"

#include "homeassistant/discovery/names.hpp"

namespace planar::homeassistant {
namespace {

using Withheld = mqtt::StatePublisher::Withheld;

// Model, serial number, firmware and MAC are learnt one after another. Waiting this long after a change lets
// one document carry them all.
constexpr Duration time_for_identity = 1s;
// Home Assistant processes a discovery document in the background and doesn't say when it has finished, so we
// allow it this long.
constexpr Duration time_to_take_discovery = 2s;
constexpr Duration before_asking_again = 30s;
constexpr std::size_t changes_to_wait_for = 16;
// Old documents are held in memory from the broker's replay until the new ones are sent. While the broker
// proves to have none, less is expected of each, and so more are asked for at once.
constexpr std::size_t bytes_at_once = std::size_t{2} << 20U;
constexpr std::size_t usual_document_size = std::size_t{64} * 1024;
constexpr std::size_t least_expected_size = usual_document_size / 4;

}  // namespace

Announcer::Announcer(mqtt::Hub& hub, mqtt::StatePublisher& publisher, Origin origin)
    : hub_(hub),
      publisher_(publisher),
      origin_(std::move(origin)),
      expected_size_(usual_document_size),
      changes_settled_(hub.timers(), [this] {
        for (const auto& id : std::exchange(changed_, {})) {
          if (const auto found = entries_.find(id); found != entries_.end()) enqueue(found->second);
        }
      }) {}

void Announcer::connected() { hub_.connection().subscribe(origin_.birth_topic()); }

void Announcer::disconnected() {
  queued_.clear();
  answered_.clear();
  outgoing_.clear();
  asked_ = 0;
  for (auto& [id, entry] : entries_) {
    entry.stage = Stage::idle;
    entry.retained = {};
  }
}

void Announcer::received(const mqtt::Message& message) {
  if (!mqtt::is_within(message.topic, origin_.prefix) || message.payload.empty()) return;
  if (origin_.is_birth(message)) publish_everything();
  const auto found = entries_.find(display_of(message.topic));
  if (found == entries_.end() || message.topic != device_topic(origin_, found->first)) return;
  auto& entry = found->second;
  const auto digest = mqtt::digest(message.payload);
  const bool is_late = entry.stage == Stage::idle && entry.sent != 0 && message.replayed &&
                       digest != entry.sent && std::exchange(entry.last_late, digest) != digest;
  if (is_late || entry.stage == Stage::asked || entry.stage == Stage::answered)
    entry.retained = message.payload;
  if (!is_late) return;
  entry.stage = Stage::answered;
  answered_.push_back(found->first);
  hub_.connection().wake();
}

std::optional<mqtt::Message> Announcer::next_in_backlog() {
  for (; outgoing_.empty() && !answered_.empty(); answered_.pop_front()) {
    const auto found = entries_.find(answered_.front());
    if (found != entries_.end() && found->second.stage == Stage::answered) announce(found->second);
  }
  ask_for_next_batch();
  if (outgoing_.empty()) return std::nullopt;
  auto message = std::move(outgoing_.front());
  outgoing_.pop_front();
  return message;
}

void Announcer::publish_everything() {
  for (auto& [id, entry] : entries_) publish_display(*entry.display);
}

void Announcer::publish_display(const driver::DisplayState& display) {
  auto& entry = entries_.at(display.id());
  entry.must_resend = true;
  enqueue(entry);
}

void Announcer::publish_topic(const std::string& topic, std::string_view id) {
  const auto found = entries_.find(id);
  if (found == entries_.end() || display_of(topic).empty()) return;
  found->second.owed_topics.insert(topic);
  enqueue(found->second);
}

std::string_view Announcer::display_of(std::string_view topic) const {
  constexpr std::string_view ending = "/config";
  if (!mqtt::is_within(topic, origin_.prefix) || !topic.ends_with(ending)) return {};
  topic.remove_suffix(ending.size());
  const auto device = topic.substr(topic.rfind('/') + 1);
  const auto before_id = device_identifier(origin_.topics, "");
  return device.starts_with(before_id) ? device.substr(before_id.size()) : std::string_view{};
}

void Announcer::display_removed(const driver::DisplayState& display) {
  entries_.erase(display.id());
  entity_cache_.clear();
}

void Announcer::availability_changed(const driver::DisplayState& display) {
  if (auto& entry = entries_.at(display.id()); entry.must_resend) enqueue(entry);
}

void Announcer::identity_changed(const driver::DisplayState& display) {
  if (!display.online()) return;
  if (changed_.size() < changes_to_wait_for) changes_settled_.set_in(time_for_identity);
  changed_.push_back(display.id());
}

void Announcer::identity_read(const driver::DisplayState& display) {
  if (auto& entry = entries_.at(display.id()); entry.is_put_off) enqueue(entry);
}

void Announcer::identity_settled(const driver::DisplayState& display) {
  auto& entry = entries_.at(display.id());
  entry.is_settled = true;
  enqueue(entry);
}

// Home Assistant rejects a state outside its entity's range and never looks at it again. So when a display
// turns out to be of another family, its states are held back until Home Assistant has the new ranges.
void Announcer::model_changed(const driver::DisplayState& display, const driver::Identity& earlier) {
  const auto found = entries_.find(display.id());
  if (found == entries_.end() || earlier.family == display.identity().family) return;
  publisher_.withhold(display, Withheld::for_home_assistant);
  found->second.holds_states = true;
  std::erase_if(to_release_, [&](const auto& release) { return release.second == display.id(); });
  identity_changed(display);
}

// online() is empty until the display has answered or been given up on. Such a display is not announced yet,
// because its identity may be about to arrive.
void Announcer::enqueue(Entry& entry) {
  if (!entry.is_settled || !entry.display->online() || entry.stage != Stage::idle) return;
  entry.is_put_off = entry.display->awaits_identity();
  if (entry.is_put_off) return;
  entry.stage = Stage::queued;
  queued_.push_back(entry.display->id());
  hub_.connection().wake();
}

void Announcer::ask_for_next_batch() {
  const auto documents_at_once = bytes_at_once / expected_size_;
  // The next batch is asked for once half of the last is done, so that its round trip to the broker overlaps
  // with sending the other half's documents.
  if (asked_ + answered_.size() > documents_at_once / 2) return;
  for (; !queued_.empty() && asked_ + answered_.size() < documents_at_once; queued_.pop_front()) {
    const auto& id = queued_.front();
    const auto found = entries_.find(id);
    if (found == entries_.end() || found->second.stage != Stage::queued) continue;
    found->second.stage = Stage::asked;
    ++asked_;
    const auto done = [this, id](mqtt::ReplayReader::Ending outcome) {
      --asked_;
      answered(id, outcome == mqtt::ReplayReader::Ending::lost);
    };
    const auto is_late = [this, id] {
      const auto late = entries_.find(id);
      if (late != entries_.end() && late->second.display->has_family()) answered(id, true);
    };
    hub_.reader().ask({{device_topic(origin_, id)}, done, is_late, expected_size_});
  }
}

void Announcer::answered(const std::string& id, bool may_lack_retained) {
  hub_.connection().wake();
  const auto found = entries_.find(id);
  if (found == entries_.end() || found->second.stage != Stage::asked) return;
  const bool has_none = found->second.retained.empty() && !may_lack_retained;
  expected_size_ = has_none ? std::max(expected_size_ * 31 / 32, least_expected_size) : usual_document_size;
  found->second.stage = Stage::answered;
  found->second.may_lack_retained = may_lack_retained;
  answered_.push_back(id);
}

void Announcer::announce(Entry& entry) {
  const auto& display = *entry.display;
  const auto retained = std::exchange(entry.retained, {});
  entry.stage = Stage::idle;
  if (!display.has_family() && retained.empty() && entry.may_lack_retained) {
    // A display of unknown family is announced with only three entities. That could overwrite a full
    // document which the broker has but did not replay, so ask again later instead.
    changed_.push_back(display.id());
    changes_settled_.set_within(before_asking_again);
    return;
  }
  const auto topics = discovery_topics(origin_, display.id());
  const Device device{display.settings(), display.identity(),
                      display.has_family() ? &display.profile() : nullptr};
  auto documents = discovery_documents(origin_, device, entity_cache_.descriptions_of(device));
  auto& own = documents.front();
  if (!display.has_family() && count_entities(retained) > count_entities(own)) own = retained;

  const bool replaces_another = !retained.empty() && retained != own;
  const auto removal = replaces_another ? removal_document(retained, own) : std::nullopt;
  const auto digest = mqtt::digest(own);
  // A picker that was taken off the list of `entities` leaves no trace in the device's document.
  const bool may_have_lost_pickers = display.has_family() && !display.settings().entities.is_all &&
                                     !std::exchange(entry.has_cleared_pickers, true);
  const bool is_new = std::exchange(entry.sent, digest) != digest;
  const bool sends_all = std::exchange(entry.must_resend, false) || is_new;
  const auto owed_topics = std::exchange(entry.owed_topics, {});
  // Unused pickers' topics are cleared before the device's document is replaced, because the old document is
  // the only sign that there may be any to clear.
  for (std::size_t i = 1; i < topics.size(); ++i) {
    const bool is_unused = documents[i].empty() && display.has_family();
    if (is_unused &&
        (replaces_another || (may_have_lost_pickers && !retained.empty()) || owed_topics.contains(topics[i])))
      outgoing_.push_back(mqtt::retained_message(topics[i], ""));
  }
  if (removal) outgoing_.push_back(mqtt::retained_message(topics.front(), *removal));
  for (std::size_t i = 0; i < topics.size(); ++i) {
    if (!documents[i].empty() && (sends_all || owed_topics.contains(topics[i]) || (i == 0 && removal)))
      outgoing_.push_back({topics[i], std::move(documents[i]), true});
  }
  if (!std::exchange(entry.holds_states, false)) return;
  to_release_.emplace_back(hub_.timers().now() + time_to_take_discovery, display.id());
  release_.set_by(to_release_.front().first);
}

void Announcer::release_states() {
  for (; !to_release_.empty() && to_release_.front().first <= hub_.timers().now(); to_release_.pop_front()) {
    const auto found = entries_.find(to_release_.front().second);
    if (found == entries_.end()) continue;
    publisher_.release(*found->second.display, Withheld::for_home_assistant);
    publisher_.publish_display(*found->second.display);
  }
  if (!to_release_.empty()) release_.set(to_release_.front().first);
}

}  // namespace planar::homeassistant
