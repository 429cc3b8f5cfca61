// Turns what `scan` is given into the addresses to try.
#pragma once

#include <vector>

#include "protocol/link/address.hpp"

namespace planar::app {

// A target is a network such as 192.0.2.0/24, a range such as 192.0.2.20-40, or a display's address. A port
// is a number, or a range such as 4001-4016, and is for the targets that have none. No address is listed
// twice. `name_of_ports` is for messages.
Expected<std::vector<protocol::Address>> expand_targets(const std::vector<std::string>& targets,
                                                        const std::vector<std::string>& ports,
                                                        std::string_view name_of_ports = "--port");

}  // namespace planar::app
