#include "protocol/link/tcp_link.hpp"

#include <algorithm>

#include "protocol/link/host_resolver.hpp"

namespace planar::protocol {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

constexpr Duration connect_timeout = 3500ms;

}  // namespace

TcpLink::TcpLink(asio::io_context& io, Address address, LinkEvents& events, HostLookup lookup)
    : StreamLink(io, events),
      io_(io),
      address_(std::move(address)),
      lookup_(std::move(lookup)),
      give_up_(io, [this] {
        ++timeouts_;
        failed("no answer to the connection attempt");
      }) {}

void TcpLink::open() {
  error_code not_numeric;
  asio::ip::make_address(address_.location, not_numeric);
  if (!not_numeric) {
    connect({address_.location});
    return;
  }
  resolve_host(
      io_, lookup_, address_.location, attempt().guard([this](Expected<std::vector<std::string>> hosts) {
        if (hosts && !hosts->empty()) {
          connect(std::move(*hosts));
        } else {
          failed("the host name could not be looked up: " + (hosts ? "it has no address" : hosts.error()));
        }
      }));
}

void TcpLink::connect(std::vector<std::string> hosts) {
  // Each time-out moves the start on to the host's next address, so that one address which silently drops
  // packets can't keep the others from ever being tried.
  std::ranges::rotate(hosts, hosts.begin() + static_cast<std::ptrdiff_t>(timeouts_ % hosts.size()));
  give_up_.set_in(connect_timeout);
  connect_to_first(std::move(hosts));
}

// Tries each address in turn. asio::async_connect does that too, but would go on using the socket after this
// link is destroyed.
void TcpLink::connect_to_first(std::vector<std::string> hosts) {
  const asio::ip::tcp::endpoint endpoint(asio::ip::make_address(hosts.front()), address_.port);
  hosts.erase(hosts.begin());
  stream().async_connect(endpoint, attempt().guard([this, others = std::move(hosts)](error_code error) {
    if (error && !others.empty()) {
      error = stream().close(error);
      connect_to_first(others);
      return;
    }
    give_up_.set(never);
    if (!error) error = stream().set_option(asio::ip::tcp::no_delay(true), error);
    if (!error) error = stream().non_blocking(true, error);
    if (error) {
      failed(error.message());
    } else {
      opened();
    }
  }));
}

// Errors are ignored here, because they show up anyway: the pending read fails too, or the request times out.
void TcpLink::send(ByteView bytes, int /*baud*/) {
  error_code ignored;
  stream().write_some(asio::buffer(bytes.data(), bytes.size()), ignored);
}

std::string TcpLink::describe_loss(const error_code& error) const {
  return error == asio::error::eof ? "the other end closed the connection" : error.message();
}

}  // namespace planar::protocol
