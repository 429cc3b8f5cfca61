#include "app/probe/open_ports.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>

#include "app/probe/places.hpp"

namespace planar::app {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

// Long enough for Linux to repeat a lost SYN or ARP request once, which it does after 1 s.
constexpr Duration time_to_connect = 2s;
// Linux has room for 1,024 neighbours, and keeps each for some seconds. Past that, connections fail.
constexpr std::size_t most_hosts_at_once = 256;

class PortSweep {
 public:
  PortSweep(const std::vector<protocol::Address>& addresses, std::size_t most_sockets,
            const Progress& progress)
      : addresses_(addresses), most_sockets_(most_sockets), progress_(progress), is_open_(addresses.size()) {}

  OpenPorts run() {
    start_more();
    io_.run();
    for (std::size_t i = 0; i < addresses_.size(); ++i) {
      if (is_open_[i]) result_.worth_asking.push_back(addresses_[i]);
    }
    return std::move(result_);
  }

 private:
  struct Knock {
    explicit Knock(asio::io_context& io) : socket(io), deadline(io, time_to_connect) {}
    asio::ip::tcp::socket socket;
    asio::steady_timer deadline;
  };

  void start_more() {
    for (; next_ < addresses_.size() && next_ - done_ < most_sockets_; ++next_) {
      const auto& address = addresses_[next_];
      if (address.is_serial() || is_host_name(address)) {
        is_open_[next_] = true;
        ++done_;
      } else if (knocks_by_host_.size() < most_hosts_at_once || knocks_by_host_.contains(address.location)) {
        start(next_);
      } else {
        return;
      }
    }
  }

  void start(std::size_t place) {
    const auto& address = addresses_[place];
    ++knocks_by_host_[address.location];
    const auto knock = std::make_shared<Knock>(io_);
    knock->deadline.async_wait([knock](error_code error) { error = knock->socket.close(error); });
    knock->socket.async_connect({asio::ip::make_address(address.location), address.port},
                                [this, knock, place](error_code error) {
                                  knock->deadline.cancel();
                                  error_code ignored;
                                  ignored = knock->socket.close(ignored);
                                  finish(place, error);
                                });
  }

  void finish(std::size_t place, error_code error) {
    const auto& host = addresses_[place].location;
    if (--knocks_by_host_[host] == 0) knocks_by_host_.erase(host);
    is_open_[place] = !error || error == asio::error::connection_reset;
    const bool is_nobody_there = error == asio::error::operation_aborted ||
                                 error == asio::error::connection_refused ||
                                 error == asio::error::host_unreachable;
    if (!is_open_[place] && !is_nobody_there) ++result_.untried[error.message()];
    progress_(++done_, addresses_.size());
    start_more();
  }

  asio::io_context io_{1};
  const std::vector<protocol::Address>& addresses_;
  std::size_t most_sockets_;
  const Progress& progress_;
  std::vector<bool> is_open_;
  std::map<std::string, std::size_t> knocks_by_host_;
  std::size_t next_ = 0;
  std::size_t done_ = 0;
  OpenPorts result_;
};

}  // namespace

OpenPorts find_open_ports(const std::vector<protocol::Address>& addresses, std::size_t most_sockets,
                          const Progress& progress) {
  return PortSweep(addresses, most_sockets, progress).run();
}

}  // namespace planar::app
