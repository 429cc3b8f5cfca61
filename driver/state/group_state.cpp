#include "driver/state/group_state.hpp"

#include <set>

#include "protocol/profile/catalog.hpp"
#include "protocol/profile/numbers.hpp"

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
  Member now{status, member.shared_profile()};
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

// A value to which the members' models give different numbers has none.
std::vector<std::pair<std::string, std::string>> GroupState::numbers() const {
  const auto states = values();
  const auto& [power, is_on] = states.front();
  std::vector<std::pair<std::string, std::string>> numbers{
      {power, number_of(protocol::common_profile()->power(), is_on)}};
  for (std::size_t i = 0; i < settings_.size(); ++i) {
    if (!settings_[i].has_numbers()) continue;
    std::set<std::string> given;
    for (const auto& [profile, members] : profiles_) {
      const auto* command = settings_[i].in(*profile);
      if (command && has_numbers(*command)) given.insert(number_of(*command, states[i + 1].second));
    }
    given.erase(std::string(protocol::unknown_number));
    numbers.emplace_back(settings_[i].code, given.size() == 1 ? *given.begin() : protocol::unknown_number);
  }
  return numbers;
}

void GroupState::count(const Member& member) {
  census_.add(member.status);
  if (member.profile) ++profiles_[member.profile];
  for (std::size_t i = 0; i < member.values.size(); ++i) ++holders_[i][member.values[i]];
}

void GroupState::uncount(const Member& member) {
  census_.remove(member.status);
  if (member.profile && --profiles_[member.profile] == 0) profiles_.erase(member.profile);
  for (std::size_t i = 0; i < member.values.size(); ++i) {
    if (--holders_[i][member.values[i]] == 0) holders_[i].erase(member.values[i]);
  }
}

}  // namespace planar::driver
