// Reads and checks a profile, in the format of docs/profiles.md.
#pragma once

#include "protocol/profile/profile.hpp"
#include "protocol/support/expected.hpp"

namespace planar::protocol {

// Commands that only some models have are left out unless `model` is one of them.
// The error names the entry at fault.
Expected<ProfilePtr> load_profile(std::string_view json, std::string_view model = {});

}  // namespace planar::protocol
