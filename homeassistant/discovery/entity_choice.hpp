// Which of each display's commands Home Assistant is told of.
#pragma once

#include <map>

#include "driver/state/followed.hpp"

namespace planar::homeassistant {

using EntityChoice = protocol::CommandChoice;

struct EntityChoices {
  EntityChoice usual{};
  std::map<std::string, EntityChoice, std::less<>> own{};  // by display

  const EntityChoice& of(std::string_view id) const {
    const auto found = own.find(id);
    return found == own.end() ? usual : found->second;
  }
  // Without the entities that would have no state, since the display's `states` leaves it out.
  EntityChoice fitted_to(const driver::Settings& display, const protocol::Profile& profile) const {
    auto choice = of(display.id);
    if (choice.is_all || display.states.is_all) return choice.is_all ? display.states : choice;
    const driver::Followed followed(profile, display);
    std::erase_if(choice.added, [&](const std::string& word) {
      const auto* command = profile.find_by_code_or_name(word);
      return command && command->readable && !followed.has(*command);
    });
    return choice;
  }
};

}  // namespace planar::homeassistant
