// Looks up host names in parallel. Asio's own resolver has just one thread, so one look-up that hangs would
// delay every other display, and the program's exit.
#pragma once

#include "protocol/link/lookup_queue.hpp"

namespace planar::protocol {

// Its `done` runs on `io`, unless that or the result of this call is destroyed first.
[[nodiscard]] std::shared_ptr<Lookup> resolve_host(boost::asio::io_context& io, Lookup lookup);

}  // namespace planar::protocol
