// The checks of an address that take more than its text: a look-up of its name, or a look at its path. They
// block.
#pragma once

#include "app/config/site_reader.hpp"
#include "app/probe/places.hpp"

namespace planar::app {

// A save doesn't wait longer for a name. The link checks it anyway, at each attempt.
inline constexpr Duration longest_look_up = 2s;

// A name passes if it has an address within reach, or none for now.
Expected<void> check_where_it_leads(const protocol::Address& address, const KnownHosts& hosts,
                                    const protocol::Reach& reach);

// Those with these ids must also lead elsewhere than the others, or else have the same address, for a shared
// line.
std::vector<SiteFault> check_new_addresses(const std::vector<driver::Settings>& displays,
                                           const std::set<std::string>& ids,
                                           const protocol::HostLookup& lookup);

}  // namespace planar::app
