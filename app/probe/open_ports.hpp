// Finds which TCP ports take a connection, trying many at a time. It sends nothing on them.
#pragma once

#include <map>

#include "app/probe/search.hpp"

namespace planar::app {

struct OpenPorts {
  // Those that are open, and the host names and serial ports, which are not tried here. In the order given.
  std::vector<protocol::Address> worth_asking{};
  // How many could not be tried, by cause. An address where nobody answers is not among them.
  std::map<std::string, std::size_t> untried{};
};

OpenPorts find_open_ports(const std::vector<protocol::Address>& addresses, std::size_t most_sockets,
                          const Progress& progress);

}  // namespace planar::app
