// Remembers a connection that was aborted while its packets vanished. The other end never heard of that, and
// a converter that takes one connection refuses all others for its sake. An attempt to connect from the same
// local port ends it: the converter answers with an acknowledgement of the old connection, which the kernel
// answers with a reset.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace planar::protocol {

class StaleConnection {
 public:
  // The first one is kept, since a converter that holds it gave no later one its serial port.
  void aborted(const std::string& host, std::uint16_t local_port);

  // The local port for the next attempt, or none for any. Every other attempt leaves the choice to the
  // kernel, because a firewall that remembers the old connection may drop all that comes from its port.
  std::optional<std::uint16_t> port_for_attempt(const std::string& host);

  // The host accepted or refused an attempt from this port.
  void reached(const std::string& host, std::uint16_t local_port);

  // A display has answered, so nothing is in the way.
  void forget() { *this = {}; }

 private:
  std::string host_;  // empty while there is none
  std::uint16_t local_port_ = 0;
  unsigned attempts_ = 0;
  int times_reached_from_elsewhere_ = 0;
};

}  // namespace planar::protocol
