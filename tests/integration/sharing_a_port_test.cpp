// A TCP port number that the broker and a converter both use, and a serial port under two names.
#include <filesystem>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>

#include "mqtt/client/paho/socket_tuning.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

TEST(BrokersSocket, IsToldFromThoseOfDisplaysOnItsPortNumber) {
  using Tcp = boost::asio::ip::tcp;
  boost::asio::io_context io;
  const auto address = fresh_address();
  const Tcp::acceptor broker(io, {boost::asio::ip::make_address(address.location), address.port});
  // fresh_address() gives no process an address in 127.127.
  const auto elsewhere = "127.127" + address.location.substr(address.location.find('.', 4));
  const Tcp::acceptor converter(io, {boost::asio::ip::make_address(elsewhere), address.port});
  const auto connect_to = [&](const Tcp::acceptor& server) {
    Tcp::socket socket(io);
    socket.connect(server.local_endpoint());
    return socket;
  };
  const auto is_tuned = [](const Tcp::socket& socket) {
    Tcp::no_delay option;
    socket.get_option(option);
    return option.value();
  };
  const auto earlier = connect_to(converter);
  auto misdirected = connect_to(broker);
  misdirected.set_option(Tcp::no_delay(true));
  auto pahos = connect_to(broker);
  const auto later = connect_to(converter);

  EXPECT_EQ(mqtt::tune_broker_socket(address.location, address.port), pahos.native_handle());
  EXPECT_TRUE(is_tuned(pahos));
  EXPECT_FALSE(is_tuned(earlier) || is_tuned(later));
}

TEST(SerialPort, UnderTwoNamesIsNotBlamedOnAnotherProgram) {
  const Scratch files;
  const StandIn display("EP6524K", Cable::serial);
  std::filesystem::create_symlink(display.address(), files.path("by-id"));
  Broker broker;
  broker.start();
  Gateway gateway(broker.url(),
                  {entry("lobby", display), entry("hall", display, {{"address", files.path("by-id")}})});
  EXPECT_TRUE(gateway.process().logs("have one serial port under two names"));
  EXPECT_TRUE(gateway.process().logs("this program has the serial port open already, for the address /"));
  EXPECT_EQ(gateway.process().count("another program"), 0U);
}

}  // namespace
}  // namespace planar::testing
