#include "homeassistant/discovery/group_announcer.hpp"

#include "homeassistant/discovery/group_document.hpp"

namespace planar::homeassistant {
namespace {

// Making a document takes a pass over the members, so it is done once for all that change in this time.
constexpr Duration time_to_gather_members = 1s;

}  // namespace

void GroupAnnouncer::received(const mqtt::Message& message) {
  if (!message.replayed || entries_.empty()) return;
  const auto found = entries_.find(hub_.registry().id_in(message.topic));
  if (found == entries_.end() || message.topic != device_topic(origin_, found->first)) return;
  // Only the first replay can be the last run's, and it is still used if it comes late.
  auto& [id, entry] = *found;
  if (entry.stage == Stage::replayed) return;
  entry.stage = Stage::replayed;
  entry.on_broker = message.payload;
  documents_.changed(id);
}

void GroupAnnouncer::fleet_changed() {
  auto before = std::exchange(entries_, {});
  for (const auto& group : hub_.core().listed_groups()) {
    entries_.insert(before.extract(group.id));
    entries_.try_emplace(group.id);
    documents_.changed(group.id, time_to_gather_members);
  }
  for (const auto& [id, entry] : before) documents_.forget(id);
}

void GroupAnnouncer::identity_changed(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    if (entries_.contains(id)) documents_.changed(id, time_to_gather_members);
  }
}

void GroupAnnouncer::status_settled(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    if (const auto found = entries_.find(id); found != entries_.end() && found->second.awaits_members)
      documents_.changed(id, time_to_gather_members);
  }
}

std::vector<mqtt::Message> GroupAnnouncer::draft(const std::string& id) {
  const auto* group = groups_.find_held(id);
  if (!group) return {};
  auto& entry = entries_.at(id);
  entry.awaits_members = !group->state.census().is_complete();
  if (entry.awaits_members) return {};

  const auto topic = device_topic(origin_, id);
  if (entry.stage == Stage::unasked) {
    entry.stage = Stage::asked;
    const auto done = [this, id, &entry](const mqtt::Fetched&) {
      entry.stage = std::max(entry.stage, Stage::answered);
      documents_.changed(id);
    };
    entry.fetch = hub_.fetcher().fetch({{topic}, done, mqtt::Fetch::Patience::little});
  }
  if (entry.stage == Stage::asked) return {};

  std::vector<Device> members;
  bool is_scheduled = false;
  for (const auto& member : fleet_.groups().at(id)) {
    const auto& display = *fleet_.find(member);
    is_scheduled = is_scheduled || (display.programme() && display.programme()->is_scheduled());
    members.push_back({display.settings(), {}, display.has_family() ? &display.profile() : nullptr});
  }
  auto document = group_document(origin_, as_one_display(group->settings, members), is_scheduled);
  std::vector<mqtt::Message> messages;
  if (const auto removal = removal_document(entry.on_broker, document))
    messages.push_back(mqtt::retained_message(topic, *removal));
  messages.push_back(mqtt::retained_message(topic, document));
  entry.on_broker = std::move(document);
  return messages;
}

}  // namespace planar::homeassistant
