// Tells whether two addresses lead to one port, and whether this machine has a connection to it.
#pragma once

#include <set>

#include "protocol/link/address.hpp"

namespace planar::app {

// Each IP address that a host has, with the port; or a serial port's real path. It may look a name up.
using Places = std::set<std::string>;
Places places_of(const protocol::Address& address);
bool have_one_in_common(const Places& few, const Places& many);

// The far ends of this machine's TCP connections.
Places connected_places();

}  // namespace planar::app
