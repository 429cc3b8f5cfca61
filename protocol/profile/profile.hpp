// A profile holds all that we know about a family of displays. Validation, polling, discovery, the simulator
// and the command reference derive from it. Profiles never change, and displays share them.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>

#include "protocol/profile/command.hpp"
#include "protocol/support/text.hpp"

namespace planar::protocol {

struct Profile {
  // A display in standby listens for commands only if this setting has this value.
  struct Wake {
    std::size_t command = 0;
    Option option;
  };

  std::string family;
  std::string manufacturer;
  std::vector<std::string> models;
  bool obeys_every_id = false;

  // The manual's commands, then the composites. The lists below hold indexes into it.
  std::vector<Command> commands;
  std::map<std::string, std::size_t, std::less<>> index_of;
  std::map<std::string, std::size_t, std::less<>> index_of_name;  // by the name's text::comparison_key()
  std::vector<std::size_t> identify_by;                           // commands that no other family has
  std::vector<std::size_t> fast_poll;
  std::vector<std::size_t> write_first;  // written first and in this order, as each can reset others
  std::optional<Wake> wake;

  // `code` is in upper case.
  const Command* find(std::string_view code) const {
    const auto found = index_of.find(code);
    return found == index_of.end() ? nullptr : &commands[found->second];
  }

  // For what users write: a code in upper case, or else a command's name.
  const Command* find_by_code_or_name(std::string_view word) const {
    if (const auto* command = find(word)) return command;
    const auto found = index_of_name.find(text::comparison_key(word));
    return found == index_of_name.end() ? nullptr : &commands[found->second];
  }

  const Command* find(Role role) const {
    const auto found = std::ranges::find(commands, role, &Command::role);
    return found == commands.end() ? nullptr : &*found;
  }
  // Lower goes first. All that are not in `write_first` share the last place.
  std::ptrdiff_t place_in_writing(std::size_t index) const {
    return std::ranges::find(write_first, index) - write_first.begin();
  }
  const Command& power() const { return *find(power_code); }
};

using ProfilePtr = std::shared_ptr<const Profile>;

}  // namespace planar::protocol
