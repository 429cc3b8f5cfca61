#include "protocol/tcp_link.hpp"

#include <algorithm>

#include <boost/asio/connect.hpp>

#include "protocol/host_resolver.hpp"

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
  resolve_host(io_, lookup_, address_.location,
               attempt().guard([this](Expected<std::vector<std::string>> hosts) {
                 if (hosts) {
                   connect(std::move(*hosts));
                 } else {
                   failed("the host name could not be looked up: " + hosts.error());
                 }
               }));
}

void TcpLink::connect(std::vector<std::string> hosts) {
  std::vector<asio::ip::tcp::endpoint> endpoints;
  // An address that swallows packets must not hide the others for ever.
  for (std::size_t i = 0; i < hosts.size(); ++i) {
    endpoints.emplace_back(asio::ip::make_address(hosts[(i + timeouts_) % hosts.size()]), address_.port);
  }
  give_up_.set_in(connect_timeout);
  const auto finish = [this](error_code error, const auto& /*endpoint*/) {
    give_up_.set(never);
    if (!error) error = stream().set_option(asio::ip::tcp::no_delay(true), error);
    if (!error) error = stream().non_blocking(true, error);
    if (error) {
      failed(error.message());
    } else {
      opened();
    }
  };
  asio::async_connect(stream(), endpoints, attempt().guard(finish));
}

// An error here needs no handling: the read fails too, or the request times out.
void TcpLink::send(ByteView bytes, int /*baud*/) {
  error_code ignored;
  stream().write_some(asio::buffer(bytes.data(), bytes.size()), ignored);
}

std::string TcpLink::describe_loss(const error_code& error) const {
  return error == asio::error::eof ? "the other end closed the connection" : error.message();
}

}  // namespace planar::protocol
