// Makes an id for a display that an inventory gives only a name or an address.
#pragma once

#include <string>

#include "protocol/link/address.hpp"

namespace planar::app {

// `Lobby, East` gives `lobby-east`, and `Büro` gives `buro`. Where letters of other scripts are left out, or
// the name is too long, a checksum of it is added, so that two names don't give one id. Topics and Home
// Assistant's ids follow from the result, so it must never change.
std::string id_from_name(std::string_view name);

// Such as `display-192-0-2-21`. It must never change either.
std::string id_from_address(const protocol::Address& address);

}  // namespace planar::app
