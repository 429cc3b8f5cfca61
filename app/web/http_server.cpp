#include "app/web/http_server.hpp"

#include <filesystem>
#include <list>

#include <boost/asio/basic_socket_acceptor.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/local/stream_protocol.hpp>

#include "app/web/http_connection.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::app {

using Acceptor = boost::asio::basic_socket_acceptor<boost::asio::generic::stream_protocol>;

class HttpServer::Listener {
 public:
  Listener(boost::asio::io_context& io, Options options)
      : io_(io), options_(std::move(options)), acceptor_(io), retry_(io, [this] { accept(); }) {}
  Listener(const Listener&) = delete;
  ~Listener() {
    for (const auto& connection : connections_) connection->close();
  }

  void listen(const boost::asio::ip::tcp::endpoint& endpoint) {
    acceptor_ = Acceptor(io_, Acceptor::endpoint_type(endpoint));
    accept();
  }

  // Nobody can connect before listen(), by when the socket has its permissions.
  void listen_on_path(const std::string& path) {
    using std::filesystem::perms;
    const Acceptor::endpoint_type endpoint = boost::asio::local::stream_protocol::endpoint(path);
    if (std::filesystem::is_socket(path)) std::filesystem::remove(path);
    acceptor_ = Acceptor(io_, endpoint.protocol());
    acceptor_.bind(endpoint);
    std::filesystem::permissions(
        path, perms::owner_read | perms::owner_write | perms::group_read | perms::group_write);
    acceptor_.listen();
    accept();
  }

 private:
  void accept() {
    acceptor_.async_accept(
        lifetime_.guard([this](boost::system::error_code error, HttpConnection::Socket socket) {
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
  Acceptor acceptor_;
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

Expected<void> HttpServer::listen_on_path(const std::string& path) {
  try {
    listener_->listen_on_path(path);
  } catch (const boost::system::system_error& error) {
    return fail("{}", error.code().message());
  } catch (const std::system_error& error) {
    return fail("{}", error.code().message());
  }
  return {};
}

}  // namespace planar::app
