// Sets TCP options that Paho doesn't. Paho doesn't expose its socket, so that is found by its peer.
#pragma once

#include <cstdint>
#include <string>

namespace planar::mqtt {

// Turns Nagle's delay off, without which a state followed by its result takes 41 ms instead of 1.
// Returns the socket, or -1 where there is no connection to that IP address and port.
int tune_broker_socket(const std::string& address, std::uint16_t port);

// Sends the TCP acknowledgement at once. A broker that leaves Nagle's delay on holds back a request until we
// have acknowledged its last packet, and the kernel would put that off for 40 ms.
void acknowledge_now(int socket);

// While it is corked, the socket gathers what is written into full packets. Uncorking sends the rest at once.
void set_corked(int socket, bool corked);

// 0 for a socket that is gone.
std::uint64_t bytes_received_on(int socket);

}  // namespace planar::mqtt
