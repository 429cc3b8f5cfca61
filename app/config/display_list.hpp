// Reads `defaults` and `displays`, and checks the displays against each other.
#pragma once

#include <filesystem>

#include "app/files/node.hpp"
#include "driver/state/settings.hpp"

namespace planar::app {

std::vector<driver::Settings> read_displays(const Node& root, const std::filesystem::path& folder);

}  // namespace planar::app
