// Short ways to write the things that tests compare.
#pragma once

#include <filesystem>

#include "protocol/profile/catalog.hpp"
#include "simulator/station.hpp"

namespace planar::testing {

// Parses bytes that are written as in `07 01 02`.
protocol::Bytes bytes(std::string_view hex);

const protocol::Command& command_of(std::string_view model, std::string_view code);

simulator::Panel make_panel(std::string_view model, Time now, simulator::PanelOptions options = {});

// An invented family that gives its roles to codes of its own, and uses MIN and GVE for other things.
protocol::ProfilePtr profile_with_other_codes();

// A file of the source tree.
std::filesystem::path source_path(std::string_view relative);
std::string read_file(const std::filesystem::path& path);

}  // namespace planar::testing
