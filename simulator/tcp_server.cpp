#include <list>
#include <utility>

#include <boost/asio/ip/tcp.hpp>

#include "simulator/server.hpp"
#include "simulator/stream_responder.hpp"

namespace planar::simulator {
namespace {

using boost::asio::ip::tcp;

// The kernel silently drops a packet with less time to live than its socket asks for, and no sender gives the
// most. Unlike a firewall, this needs no rights and touches no other socket.
void let_packets_reach(int socket, Network network) {
  const int least_hops_left = network == Network::cut ? 255 : 0;
  ::setsockopt(socket, IPPROTO_IP, IP_MINTTL, &least_hops_left, sizeof least_hops_left);
  ::setsockopt(socket, IPPROTO_IPV6, IPV6_MINHOPCOUNT, &least_hops_left, sizeof least_hops_left);
}

class TcpServer final : public Server {
 public:
  TcpServer(boost::asio::io_context& io, Station& station, const tcp::endpoint& endpoint)
      : io_(io), station_(station), acceptor_(io, endpoint), retry_(io, [this] { accept(); }) {
    accept();
  }

  protocol::Address address() const override {
    const auto endpoint = acceptor_.local_endpoint();
    return {endpoint.address().to_string(), endpoint.port()};
  }

  void set_network(Network network) override {
    network_ = network;
    let_packets_reach(acceptor_.native_handle(), network);
    for (auto& responder : responders_) {
      if (!responder.is_over()) let_packets_reach(responder.stream().native_handle(), network);
    }
  }

 private:
  void accept() {
    acceptor_.async_accept(lifetime_.guard([this](boost::system::error_code error, tcp::socket socket) {
      responders_.remove_if([](const auto& responder) { return responder.is_over(); });
      if (error) {
        retry_.set_in(100ms);
        return;
      }
      error = socket.set_option(tcp::no_delay(true), error);
      let_packets_reach(socket.native_handle(), network_);
      responders_.emplace_back(io_, std::move(socket), station_);
      accept();
    }));
  }

  boost::asio::io_context& io_;
  Station& station_;
  tcp::acceptor acceptor_;
  std::list<StreamResponder<tcp::socket>> responders_;
  Network network_ = Network::whole;
  Alarm retry_;
  Lifetime lifetime_;
};

}  // namespace

Expected<std::unique_ptr<Server>> serve_tcp(boost::asio::io_context& io, Station& station,
                                            const std::string& host, std::uint16_t port) {
  try {
    const auto address = boost::asio::ip::make_address(host == "localhost" ? "127.0.0.1" : host);
    return std::make_unique<TcpServer>(io, station, tcp::endpoint(address, port));
  } catch (const boost::system::system_error& error) {
    return fail("can't listen on {}:{}: {}", host, port, error.code().message());
  }
}

}  // namespace planar::simulator
