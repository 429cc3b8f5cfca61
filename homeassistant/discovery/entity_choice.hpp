// Which of each display's commands Home Assistant is told of.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace planar::homeassistant {

struct EntityChoice {
  bool is_all = true;
  std::vector<std::string> added{};  // to the everyday ones: codes or names, in upper case

  bool operator==(const EntityChoice&) const = default;
};

struct EntityChoices {
  EntityChoice usual{};
  std::map<std::string, EntityChoice, std::less<>> own{};  // by display

  const EntityChoice& of(std::string_view id) const {
    const auto found = own.find(id);
    return found == own.end() ? usual : found->second;
  }
};

}  // namespace planar::homeassistant
