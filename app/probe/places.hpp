// Tells whether two addresses lead to one port, and whether this machine has a connection to it.
#pragma once

#include <map>
#include <set>

#include "protocol/link/open_link.hpp"
#include "protocol/support/time.hpp"

namespace planar::app {

// The IP addresses of host names. One that could not be looked up in time has none.
using KnownHosts = std::map<std::string, std::vector<std::string>>;
bool is_host_name(const protocol::Address& address);
// Looks their names up side by side.
KnownHosts look_up_hosts(const std::vector<protocol::Address>& addresses, Duration longest,
                         const protocol::HostLookup& lookup = protocol::system_lookup);

// Each IP address that a host has, with the port; or a serial port's real path.
using Places = std::set<std::string>;
Places places_of(const protocol::Address& address, const KnownHosts& hosts);
// This one may look a name up.
Places places_of(const protocol::Address& address);
bool have_one_in_common(const Places& few, const Places& many);

// The far ends of this machine's TCP connections.
Places connected_places();

}  // namespace planar::app
