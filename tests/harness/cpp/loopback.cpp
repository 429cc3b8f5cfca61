#include "tests/harness/cpp/loopback.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/read.hpp>
#include <boost/asio/write.hpp>
#include <unistd.h>

namespace planar::testing {

protocol::Address fresh_address() {
  // The count starts below the range that the kernel uses for outgoing connections, to avoid a clash with
  // one.
  static std::uint16_t port = 11'000;
  const auto pid = static_cast<unsigned>(::getpid());
  return {fmt::format("127.{}.{}.{}", 128 + pid / 250 / 250, pid / 250 % 250, 1 + pid % 250), ++port};
}

bool is_listening(const protocol::Address& address) {
  try {
    const Connection connection(address);
    return true;
  } catch (const boost::system::system_error&) {
    return false;
  }
}

struct Connection::Socket {
  boost::asio::io_context io;
  boost::asio::ip::tcp::socket stream{io};
};

Connection::Connection(const protocol::Address& address) : socket_(std::make_unique<Socket>()) {
  socket_->stream.connect({boost::asio::ip::make_address(address.location), address.port});
}

Connection::~Connection() = default;

void Connection::send(std::string_view bytes) {
  boost::asio::write(socket_->stream, boost::asio::buffer(bytes));
}

std::string Connection::receive_all() {
  std::string bytes;
  boost::system::error_code closed;
  boost::asio::read(socket_->stream, boost::asio::dynamic_buffer(bytes), closed);
  return bytes;
}

std::string http_get(const protocol::Address& address, std::string_view path) {
  Connection connection(address);
  connection.send(fmt::format("GET {} HTTP/1.1\r\nHost: test\r\n\r\n", path));
  return connection.receive_all();
}

}  // namespace planar::testing
