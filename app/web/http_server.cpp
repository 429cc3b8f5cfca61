#include "app/web/http_server.hpp"

#include <list>

#include <boost/asio/io_context.hpp>

#include "app/web/http_connection.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::app {

using boost::asio::ip::tcp;

class HttpServer::Listener {
 public:
  Listener(boost::asio::io_context& io, Options options)
      : io_(io), options_(std::move(options)), acceptor_(io), retry_(io, [this] { accept(); }) {}
  Listener(const Listener&) = delete;
  ~Listener() {
    for (const auto& connection : connections_) connection->close();
  }

  void listen(const tcp::endpoint& endpoint) {
    acceptor_ = tcp::acceptor(io_, endpoint);
    accept();
  }

 private:
  void accept() {
    acceptor_.async_accept(lifetime_.guard([this](boost::system::error_code error, tcp::socket socket) {
      if (error) {
        retry_.set_in(1s);
        return;
      }
      if (make_room())
        connections_.emplace_back(std::make_shared<HttpConnection>(io_, std::move(socket), options_))
            ->start();
      accept();
    }));
  }

  // At the limit the oldest expendable connection is closed, so that idle or dead clients shut nobody out.
  bool make_room() {
    connections_.remove_if([](const auto& connection) { return !connection->is_open(); });
    if (connections_.size() < options_.most_connections) return true;
    const auto oldest = std::ranges::find_if(connections_, &HttpConnection::is_expendable);
    if (oldest != connections_.end()) (*oldest)->close();
    return oldest != connections_.end();
  }

  boost::asio::io_context& io_;
  Options options_;
  tcp::acceptor acceptor_;
  std::list<std::shared_ptr<HttpConnection>> connections_;
  Alarm retry_;
  Lifetime lifetime_;
};

HttpServer::HttpServer(boost::asio::io_context& io, Options options)
    : listener_(std::make_unique<Listener>(io, std::move(options))) {}

HttpServer::~HttpServer() = default;

Expected<void> HttpServer::listen(const protocol::Address& address) {
  try {
    const auto host =
        boost::asio::ip::make_address(address.location == "localhost" ? "127.0.0.1" : address.location);
    listener_->listen({host, address.port});
  } catch (const boost::system::system_error& error) {
    return fail("can't listen on {}: {}", address.text(), error.code().message());
  }
  return {};
}

}  // namespace planar::app
