// Host names that fail, hang or move, on real sockets. The look-up is the test's own, so no name server is
// asked.
#include <future>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>

#include "protocol/link/open_link.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

struct LinkDiary : protocol::LinkEvents {
  void link_opened() override { events.emplace_back("opened"); }
  void link_failed(const std::string& cause) override { events.push_back(cause); }
  void link_received(protocol::ByteView bytes) override { events.push_back(protocol::hex(bytes)); }

  Words events;
};

class HostNames : public ::testing::Test {
 protected:
  bool comes_to(const LinkDiary& diary, std::string_view event) {
    return eventually([&] {
      io.poll();
      return !diary.events.empty() && diary.events.back() == event;
    });
  }

  boost::asio::io_context io;
  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> work{io.get_executor()};
  StandIn display{"EP6524K"};
  const protocol::Address real = protocol::parse_address(display.address()).value();
  const protocol::Address named{"lobby.invalid", real.port};
};

TEST_F(HostNames, AreLookedUpAgainUntilTheyLeadToTheDisplay) {
  const Words nobody{"127.0.0.1"};
  const std::vector<Expected<Words>> answers{fail("no such name"), nobody, Words{nobody[0], real.location}};
  LinkDiary diary;
  const auto link =
      open_link(io, named, diary, [answers, asked = std::make_shared<std::size_t>()](const std::string&) {
        return answers.at((*asked)++);
      });

  ASSERT_TRUE(comes_to(diary, "opened"));
  EXPECT_THAT(diary.events, ElementsAre("the host name could not be looked up: no such name",
                                        "Connection refused", "opened"));
  link->send(bytes("07 01 01 50 4F 57 08"), 0);
  EXPECT_TRUE(comes_to(diary, "07 01 00 50 4F 57 01 08"));
}

TEST_F(HostNames, OneThatHangsDelaysNoOther) {
  std::promise<void> release;
  LinkDiary stuck;
  LinkDiary other;
  const auto stuck_link = open_link(
      io, named, stuck, [released = release.get_future().share()](const std::string&) -> Expected<Words> {
        released.wait();
        return fail("timed out");
      });
  const auto other_link =
      open_link(io, named, other, [host = real.location](const std::string&) { return Words{host}; });

  EXPECT_TRUE(comes_to(other, "opened"));
  EXPECT_THAT(stuck.events, IsEmpty());
  release.set_value();
  EXPECT_TRUE(comes_to(stuck, "the host name could not be looked up: timed out"));
}

// Handlers that are left over from the attempt must not touch the destroyed link. AddressSanitizer would
// report it if they did.
TEST_F(HostNames, ALinkMayGoInTheMiddleOfConnecting) {
  LinkDiary diary;
  auto link = open_link(io, real, diary);
  io.run_one();
  link.reset();
  io.poll();
  EXPECT_THAT(diary.events, IsEmpty());
}

TEST_F(HostNames, TheSystemKnowsLocalhost) {
  EXPECT_THAT(protocol::system_lookup("localhost").value(), Contains("127.0.0.1"));
}

}  // namespace
}  // namespace planar::testing
