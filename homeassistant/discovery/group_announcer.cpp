#include "homeassistant/discovery/group_announcer.hpp"

#include "homeassistant/discovery/group_document.hpp"

namespace planar::homeassistant {
namespace {

// Making a document takes a pass over the members, so it is done once for all that change in this time.
constexpr Duration time_to_gather_members = 1s;

}  // namespace

void GroupAnnouncer::disconnected() {
  outgoing_.clear();
  for (auto& [id, entry] : entries_) entry.was_asked_for = entry.is_answered;
}

void GroupAnnouncer::received(const mqtt::Message& message) {
  if (origin_.is_birth(message)) publish_everything();
  if (!message.replayed || entries_.empty()) return;
  const auto found = entries_.find(hub_.display_of(message.topic));
  if (found == entries_.end() || message.topic != device_topic(origin_, found->first)) return;
  // Only the first replay can be the last run's, and it is still used if it comes late.
  if (std::exchange(found->second.has_retained, true)) return;
  found->second.on_broker = message.payload;
  due_.insert(found->first);
  hub_.connection().wake();
}

std::optional<mqtt::Message> GroupAnnouncer::next_in_backlog() {
  while (outgoing_.empty() && !due_.empty()) {
    const auto id = std::move(due_.extract(due_.begin()).value());
    const auto* group = groups_.find_held(id);
    if (!group) continue;
    auto& entry = entries_.at(id);
    entry.awaits_members = !group->state.census().is_complete();
    if (entry.awaits_members) continue;
    if (!std::exchange(entry.was_asked_for, true)) ask_for_old_document(id);
    if (entry.is_answered) announce(*group, entry);
  }
  if (outgoing_.empty()) return std::nullopt;
  auto message = std::move(outgoing_.front());
  outgoing_.pop_front();
  return message;
}

void GroupAnnouncer::publish_everything() {
  for (const auto& [id, entry] : entries_) publish_group(id);
}

void GroupAnnouncer::publish_group(const std::string& id) {
  if (!groups_.groups().contains(id)) return;
  entries_[id].must_resend = true;
  due_.insert(id);
  hub_.connection().wake();
}

void GroupAnnouncer::publish_topic(const std::string& topic, std::string_view id) {
  if (entries_.contains(id) && topic == device_topic(origin_, id)) publish_group(std::string(id));
}

void GroupAnnouncer::fleet_changed() {
  std::erase_if(entries_, [&](const auto& entry) { return !groups_.groups().contains(entry.first); });
  for (const auto& [id, group] : groups_.groups()) {
    entries_.try_emplace(id);
    changed(id);
  }
}

void GroupAnnouncer::status_settled(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    if (const auto found = entries_.find(id); found != entries_.end() && found->second.awaits_members)
      changed(id);
  }
}

void GroupAnnouncer::member_changed(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    if (entries_.contains(id)) changed(id);
  }
}

void GroupAnnouncer::changed(const std::string& id) {
  changed_.insert(id);
  gather_.set_within(time_to_gather_members);
}

void GroupAnnouncer::ask_for_old_document(const std::string& id) {
  const auto answered = [this, id] {
    const auto found = entries_.find(id);
    if (found == entries_.end() || std::exchange(found->second.is_answered, true)) return;
    due_.insert(id);
    hub_.connection().wake();
  };
  hub_.reader().ask({{device_topic(origin_, id)}, [answered](auto) { answered(); }, answered});
}

void GroupAnnouncer::announce(const mqtt::GroupPublisher::Group& group, Entry& entry) {
  std::vector<Device> members;
  for (const auto& id : fleet_.groups().at(group.settings.id)) {
    const auto& display = *fleet_.find(id);
    members.push_back({display.settings(), {}, display.has_family() ? &display.profile() : nullptr});
  }
  auto document = group_document(origin_, as_one_display(group.settings, members));
  if (!std::exchange(entry.must_resend, false) && document == entry.on_broker) return;
  const auto topic = device_topic(origin_, group.settings.id);
  if (const auto removal = removal_document(entry.on_broker, document))
    outgoing_.push_back(mqtt::retained_message(topic, *removal));
  outgoing_.push_back(mqtt::retained_message(topic, document));
  entry.on_broker = std::move(document);
}

}  // namespace planar::homeassistant
