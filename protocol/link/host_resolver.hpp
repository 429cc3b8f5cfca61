// Looks up host names in parallel. Asio's own resolver has just one thread, so one look-up that hangs would
// delay every other display, and the program's exit.
#pragma once

#include "protocol/link/open_link.hpp"

namespace planar::protocol {

// `done` runs on `io`, unless that is destroyed first.
void resolve_host(boost::asio::io_context& io, HostLookup lookup, std::string host,
                  std::function<void(Expected<std::vector<std::string>>)> done);

}  // namespace planar::protocol
