#include "driver/state/group_state.hpp"

namespace planar::driver {

const protocol::Command* SharedSetting::in(const protocol::Profile& profile) const {
  const auto* command = profile.find(code);
  return command && command->role == role ? command : nullptr;
}

std::vector<SharedSetting> shared_settings(const Settings& first_member) {
  using protocol::Role;
  const auto& profile = first_member.profile;
  std::vector<SharedSetting> settings;
  for (const auto role : {Role::input, Role::volume, Role::mute}) {
    const auto* own = profile ? profile->find(role) : nullptr;
    settings.push_back({own ? own->code : std::string(protocol::info_of(role).default_code), role});
  }
  for (const auto* code : {"BRI", "BLC"}) {
    if (std::ranges::count(settings, code, &SharedSetting::code) == 0) settings.push_back({code});
  }
  return settings;
}

GroupState::GroupState(const std::vector<const DisplayState*>& members)
    : settings_(shared_settings(members.front()->settings())), holders_(settings_.size()) {
  for (const auto* member : members) count(members_[member]);
}

bool GroupState::update(const DisplayState& member, std::optional<Status> status) {
  Member now{status};
  for (std::size_t i = 0; is_powered(status) && i < settings_.size(); ++i) {
    const auto* command = settings_[i].in(member.profile());
    const auto* value = command ? member.value(*command) : nullptr;
    now.values.push_back(value ? *value : std::nullopt);
  }
  const auto known = members_.find(&member);
  if (known == members_.end() || known->second == now) return false;
  uncount(known->second);
  count(known->second = std::move(now));
  return true;
}

void GroupState::remove(const DisplayState& member) {
  if (const auto known = members_.extract(&member)) uncount(known.mapped());
}

std::vector<std::pair<std::string, protocol::Value>> GroupState::values() const {
  const bool is_lost = census_.count(Status::offline) == census_.total();
  std::vector<std::pair<std::string, protocol::Value>> values;
  values.emplace_back(protocol::power_code,
                      is_lost ? std::nullopt : protocol::Value{census_.powered() > 0 ? "ON" : "OFF"});
  for (std::size_t i = 0; i < settings_.size(); ++i)
    values.emplace_back(settings_[i].code,
                        holders_[i].size() == 1 ? holders_[i].begin()->first : std::nullopt);
  return values;
}

void GroupState::count(const Member& member) {
  census_.add(member.status);
  for (std::size_t i = 0; i < member.values.size(); ++i) ++holders_[i][member.values[i]];
}

void GroupState::uncount(const Member& member) {
  census_.remove(member.status);
  for (std::size_t i = 0; i < member.values.size(); ++i) {
    if (--holders_[i][member.values[i]] == 0) holders_[i].erase(member.values[i]);
  }
}

}  // namespace planar::driver
