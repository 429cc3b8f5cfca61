// What real links do with bytes that they could not deliver. tests/outages has the built program's part.
#include <array>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <fcntl.h>
#include <unistd.h>

#include "protocol/link/open_link.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

using protocol::Withdrawal;

class Undelivered : public ::testing::Test, protocol::LinkEvents {
 protected:
  void open(const protocol::Address& address) {
    link = open_link(io, address, *this);
    ASSERT_TRUE(comes_true([&] { return openings == 1; }));
  }

  bool comes_true(const std::function<bool()>& condition) {
    return eventually([&] {
      io.poll();
      return condition();
    });
  }

  void link_opened() override { ++openings; }
  void link_failed(const std::string& /*cause*/) override {}
  void link_received(protocol::ByteView /*bytes*/) override { has_received = true; }

  boost::asio::io_context io;
  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> work{io.get_executor()};
  std::unique_ptr<protocol::Link> link;
  int openings = 0;
  bool has_received = false;
};

TEST_F(Undelivered, BytesCostTheConnectionAndNeverArrive) {
  const std::string volume_1 = "07 01 02 56 4F 4C 01 08";
  const std::string volume_2 = "07 01 02 56 4F 4C 02 08";
  StandIn display("EP6524K");
  open(protocol::parse_address(display.address()).value());
  link->send(bytes("07 01 01 50 4F 57 08"), 0);
  ASSERT_TRUE(comes_true([&] { return has_received; }));
  EXPECT_EQ(link->withdraw_undelivered(), Withdrawal::still_open);

  display.set_network(simulator::Network::cut);
  link->send(bytes(volume_1), 0);
  EXPECT_EQ(link->withdraw_undelivered(), Withdrawal::reopening);
  display.set_network(simulator::Network::whole);
  ASSERT_TRUE(comes_true([&] { return openings == 2; }));
  link->send(bytes(volume_2), 0);
  ASSERT_TRUE(comes_true([&] { return display.held("VOL") == 2; }));
  EXPECT_THAT(display.writes(), ElementsAre(volume_2));
}

TEST_F(Undelivered, NothingMeansAnOrderlyClose) {
  const auto address = fresh_address();
  boost::asio::ip::tcp::acceptor acceptor(io,
                                          {boost::asio::ip::make_address(address.location), address.port});
  open(address);
  auto other_end = acceptor.accept();
  link.reset();
  std::array<char, 1> byte{};
  boost::system::error_code ending;
  other_end.read_some(boost::asio::buffer(byte), ending);
  EXPECT_EQ(ending, boost::asio::error::eof);
}

// A pseudo-terminal hands its first 4 KiB to the other end at once, and holds the rest as a stalled port
// does.
TEST_F(Undelivered, OutputOfASerialPortIsDropped) {
  const int other_end = ::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  ASSERT_EQ(::unlockpt(other_end), 0);
  open({::ptsname(other_end)});
  link->send(protocol::Bytes(5000, '.'), 19200);
  link->send(protocol::Bytes{'X'}, 19200);
  EXPECT_EQ(link->withdraw_undelivered(), Withdrawal::still_open);
  link->send(protocol::Bytes{'!'}, 19200);

  std::string arrived;
  EXPECT_TRUE(eventually([&] {
    for (char byte = 0; ::read(other_end, &byte, 1) == 1;) arrived += byte;
    return arrived.ends_with('!');
  }));
  EXPECT_EQ(arrived.find('X'), std::string::npos);
  ::close(other_end);
}

}  // namespace
}  // namespace planar::testing
