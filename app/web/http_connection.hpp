// Reads one request from a socket, and writes its response.
#pragma once

#include <boost/asio/generic/stream_protocol.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "app/web/http_server.hpp"
#include "protocol/support/alarm.hpp"

namespace planar::app {

// Its pending reads and writes own it. Close it before `options` is destroyed.
class HttpConnection final : public Responder, public std::enable_shared_from_this<HttpConnection> {
 public:
  // Of TCP, or a Unix socket.
  using Socket = boost::asio::generic::stream_protocol::socket;

  HttpConnection(boost::asio::io_context& io, Socket socket, const HttpServer::Options& options);

  void start();
  void close();
  bool is_open() const { return socket_.is_open(); }
  // Whether closing it is unlikely to cost its client a response. One that has closed its side may still be
  // reading, but has far more often gone, and nothing shows which until the response is sent.
  bool is_expendable() const {
    return stage_ == Stage::reading || stage_ == Stage::done || (stage_ == Stage::handling && has_hung_up_);
  }

  void respond(HttpResponse response) override;
  void wake() override;
  void call_later(Duration delay, std::function<void()> action) override;

 private:
  enum class Stage { reading, handling, writing, awaiting_more, done };

  boost::system::error_code limit_body();
  void read_body();
  void handle(boost::system::error_code error);
  void write();
  void discard_input();

  Socket socket_;
  const HttpServer::Options& options_;
  Stage stage_ = Stage::reading;
  boost::beast::flat_buffer buffer_;
  boost::beast::http::request_parser<boost::beast::http::string_body> parser_;
  std::shared_ptr<const std::size_t> larger_body_;
  std::string piece_;
  std::size_t written_ = 0;
  std::size_t discarded_ = 0;
  bool has_hung_up_ = false;
  MoreBody more_;
  std::function<void()> later_;
  Alarm call_later_;
  Alarm deadline_;
};

}  // namespace planar::app
