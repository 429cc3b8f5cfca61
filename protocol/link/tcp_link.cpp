#include "protocol/link/tcp_link.hpp"

#include <algorithm>

#include <linux/sockios.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>

#include "protocol/link/host_resolver.hpp"

namespace planar::protocol {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

constexpr Duration connect_timeout = 3500ms;

bool has_unacknowledged_bytes(asio::ip::tcp::socket& socket) {
  int count = 0;
  return ::ioctl(socket.native_handle(), SIOCOUTQ, &count) == 0 && count > 0;
}

bool is_established(asio::ip::tcp::socket& socket) {
  tcp_info info{};
  socklen_t size = sizeof info;
  return ::getsockopt(socket.native_handle(), IPPROTO_TCP, TCP_INFO, &info, &size) == 0 &&
         info.tcpi_state == TCP_ESTABLISHED;
}

// After an ordinary close the kernel goes on sending for minutes. A connection has this option all along,
// since a program that is killed gets no chance to set it.
asio::socket_base::linger abort_on_close() { return {true, 0}; }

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
  pending_lookup_ = resolve_host(io_, {.host = address_.location,
                                       .find = lookup_,
                                       .done = [this](auto hosts) { looked_up(std::move(hosts)); },
                                       .failed_last_time = lookup_failed_});
}

void TcpLink::looked_up(Expected<std::vector<std::string>> hosts) {
  pending_lookup_.reset();
  lookup_failed_ = !hosts || hosts->empty();
  if (lookup_failed_) {
    failed("the host name could not be looked up: " + (hosts ? "it has no address" : hosts.error()));
  } else {
    connect(std::move(*hosts));
  }
}

void TcpLink::connect(std::vector<std::string> hosts) {
  if (const auto* reach = events().link_reach()) {
    const auto first = reach->check_for_link({hosts.front(), address_.port});
    std::erase_if(hosts,
                  [&](const std::string& host) { return !reach->check_for_link({host, address_.port}); });
    if (hosts.empty()) {
      failed(first.error());
      return;
    }
  }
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
  const auto local_port = choose_local_port(endpoint);
  stream().async_connect(
      endpoint, attempt().guard([this, endpoint, local_port, others = std::move(hosts)](error_code error) {
        if (!error || error == asio::error::connection_refused)
          stale_.reached(endpoint.address().to_string(), local_port);
        if (error && !others.empty()) {
          error = stream().close(error);
          connect_to_first(others);
          return;
        }
        give_up_.set(never);
        if (!error) error = stream().set_option(asio::ip::tcp::no_delay(true), error);
        if (!error) error = stream().set_option(abort_on_close(), error);
        if (!error) error = stream().non_blocking(true, error);
        if (error) {
          failed(error.message());
        } else {
          opened();
        }
      }));
}

// Returns 0 where the choice is left to the kernel. If the socket can't be opened, connecting says why.
std::uint16_t TcpLink::choose_local_port(const asio::ip::tcp::endpoint& remote) {
  error_code error;
  error = stream().open(remote.protocol(), error);
  // The kernel gives one port to links to different hosts. It can be asked for only if they all allow that.
  if (!error) error = stream().set_option(asio::socket_base::reuse_address(true), error);
  const auto port = stale_.port_for_attempt(remote.address().to_string());
  if (error || !port) return 0;
  error = stream().bind({remote.protocol(), *port}, error);
  return error ? std::uint16_t{0} : *port;
}

// Errors are ignored here, because they show up anyway: the pending read fails too, or the request times out.
void TcpLink::send(ByteView bytes, int /*baud*/) {
  error_code ignored;
  stream().write_some(asio::buffer(bytes.data(), bytes.size()), ignored);
}

Withdrawal TcpLink::withdraw_undelivered() {
  if (!has_unacknowledged_bytes(stream())) return Withdrawal::still_open;
  reopen();
  return Withdrawal::reopening;
}

void TcpLink::reset_backoff() {
  StreamLink::reset_backoff();
  stale_.forget();
}

void TcpLink::about_to_close() {
  pending_lookup_.reset();
  close_socket();
}

void TcpLink::close_socket() {
  if (!stream().is_open()) return;
  error_code ignored;
  if (!has_unacknowledged_bytes(stream())) {
    ignored = stream().set_option(asio::socket_base::linger(), ignored);
  } else if (is_established(stream())) {
    stale_.aborted(stream().remote_endpoint(ignored).address().to_string(),
                   stream().local_endpoint(ignored).port());
  }
  // This isn't left to Asio's destructor, which would make the close an ordinary one.
  ignored = stream().close(ignored);
}

std::string TcpLink::describe_loss(const error_code& error) const {
  return error == asio::error::eof ? "the other end closed the connection" : error.message();
}

}  // namespace planar::protocol
