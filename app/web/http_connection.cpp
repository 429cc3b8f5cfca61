#include "app/web/http_connection.hpp"

#include <cstring>
#include <sstream>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <netinet/tcp.h>

#include "app/web/parsed_request.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {
namespace {

namespace http = boost::beast::http;
using boost::asio::ip::tcp;
using boost::system::error_code;
using Socket = HttpConnection::Socket;

// A single sign-on's cookies can be large, and Home Assistant passes on 24 KB of them.
constexpr std::uint32_t largest_header = 32 * 1024;
constexpr std::size_t bytes_discarded_at_once = 8192;
constexpr Duration time_to_ask = 5s;
constexpr Duration time_to_take_some = 10s;
constexpr Duration time_to_hang_up = 2s;
constexpr std::size_t most_bytes_discarded = std::size_t{32} << 20U;
// Left to itself, the kernel would buffer megabytes for a client that has stopped reading.
constexpr int send_buffer_size = 128 * 1024;
constexpr Duration time_to_acknowledge = 15s;
constexpr Duration between_probes = 5s;

// Left to itself, the kernel would try a client that has vanished for a quarter of an hour, and never notice
// one to which nothing is being sent.
void give_up_on_silence(Socket& socket) {
  const auto set = [&](int level, int option, std::int64_t value) {
    const auto number = static_cast<int>(value);
    ::setsockopt(socket.native_handle(), level, option, &number, sizeof number);
  };
  set(IPPROTO_TCP, TCP_USER_TIMEOUT, time_to_acknowledge / 1ms);
  set(IPPROTO_TCP, TCP_KEEPIDLE, between_probes / 1s);
  set(IPPROTO_TCP, TCP_KEEPINTVL, between_probes / 1s);
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
}

// The kernel accepts connections and takes their requests even while the program stands still.
Time time_of_last_input(Socket& socket) {
  tcp_info info{};
  socklen_t size = sizeof info;
  ::getsockopt(socket.native_handle(), IPPROTO_TCP, TCP_INFO, &info, &size);
  return Clock::now() - std::chrono::milliseconds{info.tcpi_last_data_recv};
}

std::string peer_of(const Socket& socket) {
  error_code ignored;
  const auto peer = socket.remote_endpoint(ignored);
  if (peer.protocol().family() == AF_UNIX) return {};
  tcp::endpoint endpoint;
  std::memcpy(endpoint.data(), peer.data(), std::min(peer.size(), endpoint.capacity()));
  const auto address = endpoint.address();
  const bool is_mapped = address.is_v6() && address.to_v6().is_v4_mapped();
  return is_mapped ? make_address_v4(boost::asio::ip::v4_mapped, address.to_v6()).to_string()
                   : address.to_string();
}

}  // namespace

HttpConnection::HttpConnection(boost::asio::io_context& io, Socket socket, const HttpServer::Options& options)
    : socket_(std::move(socket)),
      options_(options),
      buffer_(2 * std::size_t{largest_header}),
      call_later_(io, [this] { std::exchange(later_, {})(); }),
      deadline_(io, [this] { close(); }) {}

void HttpConnection::start() {
  error_code ignored;
  ignored = socket_.set_option(tcp::no_delay(true), ignored);
  ignored = socket_.set_option(Socket::send_buffer_size(send_buffer_size), ignored);
  give_up_on_silence(socket_);
  deadline_.set_in(time_to_ask);
  parser_.header_limit(largest_header);
  parser_.body_limit(std::numeric_limits<std::uint64_t>::max());
  http::async_read_header(socket_, buffer_, parser_,
                          [self = shared_from_this()](error_code error, std::size_t size) {
                            // Beast's own limit leaves out what came with the first read.
                            if (!error && size > largest_header) error = http::error::header_limit;
                            if (!error) error = self->limit_body();
                            if (error || self->parser_.is_done()) {
                              self->handle(error);
                            } else {
                              self->read_body();
                            }
                          });
}

error_code HttpConnection::limit_body() {
  const auto length = parser_.content_length().value_or(0);
  // Home Assistant's ingress sends every body in chunks, whose length is not told.
  if ((length > options_.largest_body || parser_.chunked()) && options_.allow_larger_body)
    larger_body_ = options_.allow_larger_body(parser_.get().target());
  const auto limit = larger_body_ ? *larger_body_ : options_.largest_body;
  parser_.body_limit(limit);
  return length > limit ? http::error::body_limit : error_code{};
}

void HttpConnection::read_body() {
  if (text::lower(parser_.get()[http::field::expect]) == "100-continue") {
    // Nothing has been written yet, so this fits into the socket's buffer, and can't block.
    error_code ignored;
    socket_.write_some(boost::asio::buffer(std::string_view("HTTP/1.1 100 Continue\r\n\r\n")), ignored);
  }
  http::async_read(socket_, buffer_, parser_,
                   [self = shared_from_this()](error_code error, std::size_t) { self->handle(error); });
}

void HttpConnection::close() {
  error_code ignored;
  ignored = socket_.close(ignored);
  larger_body_.reset();
  more_ = {};
  call_later_.set(never);
  later_ = {};
  deadline_.set(never);
}

void HttpConnection::handle(error_code error) {
  if (!is_open()) return;
  stage_ = Stage::handling;
  deadline_.set(never);
  auto request = take_request(parser_.get(), error, peer_of(socket_));
  request.arrived = time_of_last_input(socket_);
  options_.handle(request, shared_from_this());
  if (is_open()) discard_input();
}

void HttpConnection::call_later(Duration delay, std::function<void()> action) {
  if (!is_open()) return;
  later_ = std::move(action);
  call_later_.set_in(delay);
}

void HttpConnection::respond(HttpResponse response) {
  if (!is_open()) return;
  http::response_header<> head;
  head.result(response.status);
  for (const auto& [name, value] : options_.headers) head.set(name, value);
  for (const auto& [name, value] : response.headers) head.set(name, value);
  head.set(http::field::content_type, response.content_type);
  head.set(http::field::connection, "close");
  // Without this, nginx would hold the pieces back until it had a buffer full.
  if (response.more) head.set("X-Accel-Buffering", "no");
  if (!response.more && head.result() != http::status::not_modified)
    head.set(http::field::content_length, std::to_string(response.body.size()));
  std::ostringstream text;
  text << head;
  piece_ = std::move(text).str();
  if (parser_.get().method() != http::verb::head) {
    piece_ += response.body;
    more_ = std::move(response.more);
  }
  write();
}

void HttpConnection::wake() {
  if (is_open() && stage_ == Stage::awaiting_more) write();
}

void HttpConnection::write() {
  if (written_ == piece_.size()) {
    auto next = more_ ? more_() : std::nullopt;
    stage_ = next ? Stage::awaiting_more : Stage::done;
    piece_ = std::move(next).value_or("");
    written_ = 0;
  }
  if (stage_ == Stage::done) {
    more_ = {};
    error_code ignored;
    ignored = socket_.shutdown(Socket::shutdown_send, ignored);
    deadline_.set_in(time_to_hang_up);
    if (has_hung_up_) close();
  } else if (piece_.empty()) {
    deadline_.set(never);
    if (has_hung_up_) close();
  } else {
    stage_ = Stage::writing;
    deadline_.set_in(time_to_take_some);
    socket_.async_write_some(boost::asio::buffer(piece_) + written_,
                             [self = shared_from_this()](error_code error, std::size_t size) {
                               self->written_ += size;
                               if (error) self->close();
                               if (self->is_open()) self->write();
                             });
  }
}

// This shows when the client hangs up. And closing a socket that has unread input would reset the connection,
// which can cost the client the response that says why its request was refused.
void HttpConnection::discard_input() {
  buffer_.clear();
  socket_.async_read_some(buffer_.prepare(bytes_discarded_at_once), [self = shared_from_this()](
                                                                        error_code error, std::size_t size) {
    self->discarded_ += size;
    // A client may close its own side and still read, so its response goes on.
    self->has_hung_up_ = error == boost::asio::error::eof;
    const bool is_owed_more = self->stage_ == Stage::handling || self->stage_ == Stage::writing;
    if (self->has_hung_up_ && is_owed_more) return;
    if (error || self->discarded_ > most_bytes_discarded) self->close();
    if (self->is_open()) self->discard_input();
  });
}

}  // namespace planar::app
