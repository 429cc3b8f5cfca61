// Puts a station on a TCP port or a pseudo-terminal. Destroying the server pulls the cable.
#pragma once

#include <memory>

#include "protocol/link/address.hpp"
#include "simulator/station.hpp"

namespace boost::asio {
class io_context;
}

namespace planar::simulator {

class Server {
 public:
  virtual ~Server() = default;
  // With the port that was chosen, where port 0 was asked for.
  virtual protocol::Address address() const = 0;
};

// Any number of clients may be connected at once.
Expected<std::unique_ptr<Server>> serve_tcp(boost::asio::io_context& io, Station& station,
                                            const std::string& host, std::uint16_t port);

// `path` becomes a link to the terminal.
Expected<std::unique_ptr<Server>> serve_pty(boost::asio::io_context& io, Station& station,
                                            const std::string& path);

}  // namespace planar::simulator
