#include <list>
#include <utility>

#include <boost/asio/ip/tcp.hpp>

#include "simulator/server.hpp"
#include "simulator/stream_responder.hpp"

namespace planar::simulator {
namespace {

using boost::asio::ip::tcp;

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

 private:
  void accept() {
    acceptor_.async_accept(lifetime_.guard([this](boost::system::error_code error, tcp::socket socket) {
      responders_.remove_if([](const auto& responder) { return responder.is_over(); });
      if (error) {
        retry_.set_in(100ms);
        return;
      }
      error = socket.set_option(tcp::no_delay(true), error);
      responders_.emplace_back(io_, std::move(socket), station_);
      accept();
    }));
  }

  boost::asio::io_context& io_;
  Station& station_;
  tcp::acceptor acceptor_;
  std::list<StreamResponder<tcp::socket>> responders_;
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
