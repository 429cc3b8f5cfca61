// Finds displays whose addresses are written differently and lead to one place, such as `localhost` and
// `127.0.0.1`, or a serial port and a link to it. It looks up no host name.
#pragma once

#include <string>
#include <vector>

#include "driver/state/settings.hpp"

namespace planar::app {

// The same for all spellings of one address.
std::string place_reached_by(const protocol::Address& address);

// A message for each further spelling, with both ids and the remedy. Beyond 20, a last one counts the rest.
std::vector<std::string> describe_address_aliases(const std::vector<driver::Settings>& displays);

}  // namespace planar::app
