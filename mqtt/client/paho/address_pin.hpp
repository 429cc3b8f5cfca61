// Makes Paho connect to an address of our choice.
//
// Paho looks a host name up itself, under its global lock and within its time limit, and tries only the first
// address. Giving it an address in place of the name would break TLS and WebSockets, which need the name. So
// the program has a getaddrinfo() of its own, which answers Paho for the pinned name and passes all else on.
#pragma once

#include <string>

namespace planar::mqtt {

// Makes Paho's look-ups of `host` give `address`, and replaces any earlier pin. Any thread may call it.
void pin_address(std::string host, std::string address);

}  // namespace planar::mqtt
