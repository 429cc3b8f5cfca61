#include "driver/state/followed.hpp"

#include "driver/state/group_state.hpp"

namespace planar::driver {

Followed::Followed(const protocol::Profile& profile, const Settings& settings,
                   const std::vector<std::string>& also) {
  if (settings.states.is_all) return;
  flags_.resize(profile.commands.size());
  const auto follow = [&](const protocol::Command* command) {
    if (command && command->readable) flags_[command->index] = true;
  };
  for (const auto& command : profile.commands) {
    const bool is_clock = command.is_composite() && is_of_the_clock(command, profile);
    if (is_everyday(command) || (is_clock && settings.sync_clock)) follow(&command);
  }
  for (const auto index : profile.fast_poll) follow(&profile.commands[index]);
  for (const auto role : identity_roles) follow(profile.find(role));
  for (const auto& setting : shared_settings(settings)) follow(setting.in(profile));
  for (const auto& word : settings.states.added) follow(profile.find_by_code_or_name(word));
  for (const auto& [code, value] : settings.hold) follow(profile.find(code));
  for (const auto& code : also) follow(profile.find(code));
}

}  // namespace planar::driver
