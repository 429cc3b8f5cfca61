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
    const auto& id = settings.id;
    std::vector<const driver::DisplayState*> members;
    for (const auto& member : fleet_.groups().at(id)) members.push_back(fleet_.find(member));
    auto& group = groups_.emplace(id, Group{settings, driver::GroupState(members)}).first->second;
    for (const auto* member : members) group.state.update(*member, statuses_.status_of(*member));
    for (const auto& [code, value] : group.state.values()) codes[id].push_back(code);
    before.erase(id);
    documents_.changed(id, time_for_members_to_agree);
  }
  for (const auto& [id, group] : before) documents_.forget(id);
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

void GroupPublisher::display_removed(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    if (const auto found = groups_.find(id); found != groups_.end()) found->second.state.remove(display);
  }
}

void GroupPublisher::update(const driver::DisplayState& display) {
  for (const auto& id : display.settings().groups) {
    const auto found = groups_.find(id);
    if (found != groups_.end() && found->second.state.update(display, statuses_.status_of(display)))
      documents_.changed(id, time_for_members_to_agree);
  }
}

// As for a display, what says that the group is available goes last.
std::vector<Message> GroupPublisher::draft(const std::string& id) const {
  const auto* group = find_held(id);
  if (!group || !group->state.is_decided()) return {};
  const auto& census = group->state.census();
  std::vector<Message> messages;
  for (const auto& [code, value] : group->state.values())
    messages.push_back(retained_message(topics_.state(id, code), protocol::text_of(value)));
  if (hub_.settings().numeric) {
    auto numbers = group->state.numbers();
    numbers.emplace_back("status", std::to_string(number_of(census.best())));
    for (const auto& [code, number] : numbers)
      messages.push_back(retained_message(topics_.numeric(id, code), number));
  }
  messages.push_back(retained_message(topics_.availability(id), census.online() > 0 ? online : offline));
  messages.push_back(retained_message(topics_.members(id), census_payload(census)));
  return messages;
}

}  // namespace planar::mqtt
