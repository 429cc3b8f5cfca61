// A user's choice among a display's commands: all of them, or the everyday ones and any that are added.
#pragma once

#include "protocol/profile/profile.hpp"

namespace planar::protocol {

// One of the few that most users want.
inline bool is_everyday(const Command& command) {
  return command.prominent || command.is_power() || command.role == Role::input ||
         command.role == Role::volume || command.role == Role::mute;
}

struct CommandChoice {
  bool is_all = true;
  std::vector<std::string> added{};  // codes or names, in upper case

  bool operator==(const CommandChoice&) const = default;
};

}  // namespace planar::protocol
