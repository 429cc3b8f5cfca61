#include "protocol/link/open_link.hpp"

#include "protocol/link/serial_link.hpp"
#include "protocol/link/tcp_link.hpp"
#include "protocol/link/telnet_link.hpp"

namespace planar::protocol {

std::unique_ptr<Link> open_link(boost::asio::io_context& io, const Address& address, LinkEvents& events,
                                HostLookup lookup) {
  if (address.is_serial()) return std::make_unique<SerialLink>(io, address.location, events);
  if (address.scheme != Scheme::raw)
    return std::make_unique<TelnetLink>(io, address, events, std::move(lookup));
  return std::make_unique<TcpLink>(io, address, events, std::move(lookup));
}

}  // namespace planar::protocol
