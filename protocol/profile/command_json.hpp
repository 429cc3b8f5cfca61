// Describes a command to other programs, such as the web page.
#pragma once

#include "protocol/profile/profile.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::protocol {

// `r`, `w` or `rw`.
std::string access_of(const Command& command);
std::vector<std::string> part_codes(const Command& command, const Profile& profile);

Json command_json(const Command& command, const Profile& profile);

}  // namespace planar::protocol
