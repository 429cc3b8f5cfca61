#include "tests/integration/old_broker.hpp"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/write.hpp>

namespace planar::testing {
namespace {

namespace asio = boost::asio;
using asio::use_awaitable;
using asio::ip::tcp;
using SharedSocket = std::shared_ptr<tcp::socket>;

asio::awaitable<void> relay(SharedSocket from, SharedSocket to) {
  std::string bytes(4096, '\0');
  try {
    for (;;) {
      const auto size = co_await from->async_read_some(asio::buffer(bytes), use_awaitable);
      co_await asio::async_write(*to, asio::buffer(bytes, size), use_awaitable);
    }
  } catch (const boost::system::system_error&) {
    to->close();
  }
}

asio::awaitable<void> admit(SharedSocket client, tcp::endpoint real_broker, OldBroker::Manner manner) {
  std::string connect(4096, '\0');
  connect.resize(co_await client->async_read_some(asio::buffer(connect), use_awaitable));
  if (connect.find("MQTT\5") != std::string::npos) {
    const std::string_view unacceptable_version("\x20\2\0\1", 4);
    if (manner == OldBroker::refuses) asio::write(*client, asio::buffer(unacceptable_version));
    if (manner == OldBroker::admits_and_dismisses) {
      const std::string_view accepted("\x20\3\0\0\0", 5);
      const std::string_view shutting_down("\xE0\2\x8B\0", 4);
      asio::write(*client, asio::buffer(accepted));
      co_await client->async_read_some(asio::buffer(connect), use_awaitable);
      asio::write(*client, asio::buffer(shutting_down));
      // Closing with unread bytes would reset the connection, and the client might miss the DISCONNECT.
      for (;;) co_await client->async_read_some(asio::buffer(connect), use_awaitable);
    }
    co_return;
  }
  const auto server = std::make_shared<tcp::socket>(client->get_executor());
  server->connect(real_broker);
  asio::write(*server, asio::buffer(connect));
  asio::co_spawn(client->get_executor(), relay(client, server), asio::detached);
  co_await relay(server, client);
}

asio::awaitable<void> admit_all(tcp::acceptor acceptor, tcp::endpoint real_broker, OldBroker::Manner manner) {
  for (;;) {
    auto client = std::make_shared<tcp::socket>(co_await acceptor.async_accept(use_awaitable));
    asio::co_spawn(acceptor.get_executor(), admit(client, real_broker, manner), asio::detached);
  }
}

tcp::endpoint endpoint_of(const protocol::Address& address) {
  return {asio::ip::make_address(address.location), address.port};
}

}  // namespace

OldBroker::OldBroker(const protocol::Address& real_broker, Manner manner)
    : io_(std::make_unique<asio::io_context>()) {
  asio::co_spawn(*io_,
                 admit_all(tcp::acceptor(*io_, endpoint_of(address_)), endpoint_of(real_broker), manner),
                 asio::detached);
  thread_ = std::jthread([this] { io_->run(); });
}

OldBroker::~OldBroker() { io_->stop(); }

}  // namespace planar::testing
