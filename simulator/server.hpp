// Serves a Station on a TCP port or a pseudo-terminal. Destroying the server is like pulling the cable.
#pragma once

#include <memory>

#include "protocol/link/address.hpp"
#include "simulator/station.hpp"

namespace boost::asio {
class io_context;
}

namespace planar::simulator {

enum class Network { whole, cut };

class Server {
 public:
  virtual ~Server() = default;
  // The address to connect to. If port 0 was asked for, it has the port that the system chose.
  virtual protocol::Address address() const = 0;
  // While a network is cut, every packet to the server vanishes, and neither end is told. A serial line has
  // no network.
  virtual void set_network(Network /*network*/) {}
};

// Any number of clients may be connected at once.
Expected<std::unique_ptr<Server>> serve_tcp(boost::asio::io_context& io, Station& station,
                                            const std::string& host, std::uint16_t port);

// `path` becomes a symlink to the pseudo-terminal.
Expected<std::unique_ptr<Server>> serve_pty(boost::asio::io_context& io, Station& station,
                                            const std::string& path);

}  // namespace planar::simulator
