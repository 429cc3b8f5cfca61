#include "app/web/http_server.hpp"

#include <list>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>

#include "app/files/usage_error.hpp"
#include "protocol/support/alarm.hpp"
#include "protocol/support/lifetime.hpp"

namespace planar::app {
namespace {

namespace http = boost::beast::http;
using boost::asio::ip::tcp;

constexpr std::size_t most_connections = 16;
constexpr std::uint32_t largest_header = 8192;
constexpr Duration longest_connection = 5s;

// One request and its response.
class HttpConnection {
 public:
  HttpConnection(boost::asio::io_context& io, tcp::socket socket, const HttpServer::Pages& pages)
      : state_(std::make_shared<State>(std::move(socket))),
        pages_(pages),
        deadline_(io, [this] { close(); }) {
    deadline_.set_in(longest_connection);
    state_->parser.header_limit(largest_header);
    // The handler shares ownership of the socket and buffers, since this object may be destroyed while the
    // read is still pending.
    http::async_read_header(state_->socket, state_->buffer, state_->parser,
                            lifetime_.guard([this, state = state_](boost::system::error_code error,
                                                                   std::size_t) { respond(error); }));
  }

  ~HttpConnection() { close(); }

  void close() {
    boost::system::error_code ignored;
    ignored = state_->socket.close(ignored);
  }
  bool is_open() const { return state_->socket.is_open(); }
  bool is_finished() const { return finished_; }

 private:
  struct State {
    explicit State(tcp::socket accepted) : socket(std::move(accepted)) {}

    tcp::socket socket;
    boost::beast::flat_buffer buffer{largest_header};
    http::request_parser<http::empty_body> parser;
    http::response<http::string_body> response;
  };

  std::pair<http::status, std::string> page() const {
    const auto& request = state_->parser.get();
    const auto path = request.target().substr(0, request.target().find('?'));
    if (request.method() != http::verb::get && request.method() != http::verb::head)
      return {http::status::method_not_allowed, "read-only\n"};
    if (path == "/metrics") return {http::status::ok, pages_.metrics()};
    if (path != "/healthz") return {http::status::not_found, "there are /healthz and /metrics\n"};
    if (pages_.is_healthy()) return {http::status::ok, "ok\n"};
    return {http::status::service_unavailable, "not connected to the broker\n"};
  }

  void respond(boost::system::error_code error) {
    auto& response = state_->response;
    auto [status, body] = error ? std::pair{http::status::bad_request, std::string("bad request\n")} : page();
    response.result(status);
    response.set(http::field::content_type, "text/plain; version=0.0.4; charset=utf-8");
    response.set(http::field::allow, "GET, HEAD");
    response.keep_alive(false);
    response.content_length(body.size());
    if (state_->parser.get().method() != http::verb::head) response.body() = std::move(body);
    http::async_write(state_->socket, response,
                      lifetime_.guard([this, state = state_](boost::system::error_code, std::size_t) {
                        close();
                        finished_ = true;
                      }));
  }

  std::shared_ptr<State> state_;
  const HttpServer::Pages& pages_;
  Alarm deadline_;
  Lifetime lifetime_;
  bool finished_ = false;
};

}  // namespace

class HttpServer::Listener {
 public:
  Listener(boost::asio::io_context& io, const tcp::endpoint& endpoint, Pages pages)
      : io_(io), acceptor_(io, endpoint), pages_(std::move(pages)), retry_(io, [this] { accept(); }) {
    accept();
  }

 private:
  void accept() {
    acceptor_.async_accept(lifetime_.guard([this](boost::system::error_code error, tcp::socket socket) {
      if (error) {
        retry_.set_in(1s);
        return;
      }
      connections_.remove_if([](const HttpConnection& connection) { return connection.is_finished(); });
      // At the limit the oldest connection is closed, so that idle ones can't shut out a health check.
      if (std::ranges::count_if(connections_, &HttpConnection::is_open) == most_connections) {
        std::ranges::find_if(connections_, &HttpConnection::is_open)->close();
      }
      connections_.emplace_back(io_, std::move(socket), pages_);
      accept();
    }));
  }

  boost::asio::io_context& io_;
  tcp::acceptor acceptor_;
  Pages pages_;
  std::list<HttpConnection> connections_;
  Alarm retry_;
  Lifetime lifetime_;
};

HttpServer::HttpServer(boost::asio::io_context& io, const protocol::Address& address, Pages pages) {
  try {
    const auto host =
        boost::asio::ip::make_address(address.location == "localhost" ? "127.0.0.1" : address.location);
    listener_ = std::make_unique<Listener>(io, tcp::endpoint(host, address.port), std::move(pages));
  } catch (const boost::system::system_error& error) {
    throw UsageError(
        fmt::format("http.listen: can't listen on {}: {}", address.text(), error.code().message()));
  }
}

HttpServer::~HttpServer() = default;

}  // namespace planar::app
