// Reads the key `displays`, and checks the displays against each other.
#pragma once

#include <filesystem>

#include "app/config/display_keys.hpp"
#include "homeassistant/discovery/entity_choice.hpp"

namespace planar::app {

struct DisplayList {
  std::vector<driver::Settings> displays{};
  homeassistant::EntityChoices entities{};
  // The name of an inventory that has a header and no rows. It may be half saved, so it removes no display.
  std::string empty_inventory{};
};

// Paths are relative to `folder`.
DisplayList read_displays(const Node& root, DisplayReader& reader, const std::filesystem::path& folder);

}  // namespace planar::app
