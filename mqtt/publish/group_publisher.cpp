#include "mqtt/publish/group_publisher.hpp"

namespace planar::mqtt {
namespace {

// The members answer a request one after another. Waiting this long keeps a small group's state from passing
// through None on its way to a new value.
constexpr Duration time_for_members_to_agree = 100ms;

}  // namespace

GroupPublisher::GroupPublisher(Hub& hub, LastRun& last_run, const PowerRecall& statuses, GroupClaims& claims)
    : Feature(hub), statuses_(statuses), claims_(claims) {
  last_run.when_known([this](const GatewayInfo& info) {
    if (!info.has_numbers || hub_.settings().numeric) return;
    for (const auto& [id, group] : groups_) {
      if (info.published_groups.contains(id)) documents_.changed(*with_old_numbers_.insert(id).first);
    }
  });
}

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
  for (const auto& [id, group] : before) {
    documents_.forget(id);
    with_old_numbers_.erase(id);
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
std::vector<Message> GroupPublisher::draft(const std::string& id) {
  const auto* group = find_held(id);
  if (!group || !group->state.is_decided()) return {};
  const auto& census = group->state.census();
  std::vector<Message> messages;
  for (const auto& [code, value] : group->state.values())
    messages.push_back(retained_message(topics_.state(id, code), protocol::text_of(value)));
  const bool clears_numbers = with_old_numbers_.erase(id) > 0;
  if (clears_numbers) hub_.calls.gateway_info_changed();
  if (hub_.settings().numeric || clears_numbers) {
    auto numbers = group->state.numbers();
    numbers.emplace_back("status", std::to_string(number_of(census.best())));
    for (const auto& [code, number] : numbers)
      messages.push_back(retained_message(topics_.numeric(id, code), clears_numbers ? "" : number));
  }
  messages.push_back(retained_message(topics_.availability(id), census.online() > 0 ? online : offline));
  messages.push_back(retained_message(topics_.members(id), census_payload(census)));
  return messages;
}

}  // namespace planar::mqtt
