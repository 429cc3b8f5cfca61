// Makes the TCP, telnet or serial link for an address, running on Boost.Asio.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "protocol/link/address.hpp"
#include "protocol/link/link.hpp"

namespace boost::asio {
class io_context;
}

namespace planar::protocol {

// Gives a host name's addresses as text. It may block, since it runs on a thread of its own.
using HostLookup = std::function<Expected<std::vector<std::string>>(const std::string& host)>;

Expected<std::vector<std::string>> system_lookup(const std::string& host);

// `events` must outlive the link.
std::unique_ptr<Link> open_link(boost::asio::io_context& io, const Address& address, LinkEvents& events,
                                HostLookup lookup = system_lookup);

}  // namespace planar::protocol
