#include "mqtt/publish/group_publisher.hpp"

namespace planar::mqtt {
namespace {

// The members answer a request one after another. Waiting this long keeps a small group's state from passing
// through None on its way to a new value.
constexpr Duration time_for_members_to_agree = 100ms;

}  // namespace

void GroupPublisher::fleet_changed() {
  auto before = std::exchange(groups_, {});
  GatewayInfo::Lists codes;
  for (const auto& settings : hub_.core().listed_groups()) {
    const auto id = settings.id;
    std::vector<const driver::DisplayState*> members;
    for (const auto& member : fleet_.groups().at(id)) members.push_back(fleet_.find(member));
    auto& group = groups_.emplace(id, Group{settings, driver::GroupState(members)}).first->second;
    for (const auto* member : members) group.state.update(*member, statuses_.status_of(*member));
    for (const auto& [code, value] : group.state.values()) codes[id].push_back(code);
    if (auto known = before.extract(id)) group.sent = std::move(known.mapped().sent);
    changed(id);
  }
  claims_.configure(codes);
}

const GroupPublisher::Group* GroupPublisher::find_held(std::string_view id) const {
  const auto found = groups_.find(id);
  return found != groups_.end() && claims_.holds(id) ? &found->second : nullptr;
}

void GroupPublisher::stopping() {
  for (const auto& [id, group] : groups_) {
    if (claims_.holds(id)) hub_.connection().send(retained_message(topics_.availability(id), offline));
  }
}

std::optional<Message> GroupPublisher::next_in_backlog() {
  for (; !due_.empty(); due_.erase(due_.begin())) {
    if (!find_held(*due_.begin())) continue;
    if (auto message = next_of(groups_.at(*due_.begin()))) return message;
  }
  return std::nullopt;
}

void GroupPublisher::publish_everything() {
  for (const auto& [id, group] : groups_) publish_group(id);
}

void GroupPublisher::publish_group(const std::string& id) {
  if (!groups_.contains(id)) return;
  groups_.at(id).sent.clear();
  due_.insert(id);
  hub_.connection().wake();
}

void GroupPublisher::publish_topic(const std::string& topic, std::string_view id) {
  const auto found = groups_.find(id);
  if (found != groups_.end() && found->second.sent.erase(topic) > 0) changed(found->first);
}

void GroupPublisher::display_removed(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    if (const auto found = groups_.find(id); found != groups_.end()) found->second.state.remove(display);
  }
}

void GroupPublisher::update(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    const auto found = groups_.find(id);
    if (found != groups_.end() && found->second.state.update(display, statuses_.status_of(display)))
      changed(id);
  }
}

void GroupPublisher::changed(const std::string& id) {
  changed_.insert(id);
  gather_.set_within(time_for_members_to_agree);
}

// As for a display, what says that the group is available goes last.
std::optional<Message> GroupPublisher::next_of(Group& group) const {
  if (!group.state.is_decided()) return std::nullopt;
  const auto& id = group.settings.id;
  const auto& census = group.state.census();
  std::vector<Message> messages;
  for (const auto& [code, value] : group.state.values())
    messages.push_back(retained_message(topics_.state(id, code), protocol::text_of(value)));
  messages.push_back(retained_message(topics_.availability(id), census.online() > 0 ? online : offline));
  messages.push_back(retained_message(topics_.members(id), census_payload(census)));
  for (auto& message : messages) {
    if (std::exchange(group.sent[message.topic], message.payload) != message.payload)
      return std::move(message);
  }
  return std::nullopt;
}

}  // namespace planar::mqtt
