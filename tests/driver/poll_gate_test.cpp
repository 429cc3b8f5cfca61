#include "driver/line/poll_gate.hpp"

#include <numeric>

#include <gmock/gmock.h>

#include "driver/display.hpp"
#include "driver/line/line.hpp"
#include "tests/harness/cpp/fake_fleet.hpp"

namespace planar::driver {
namespace {

TEST(PollGate, LetsAFewPassEachTurnInTheOrderOfTheirComing) {
  int turns_planned = 0;
  PollGate gate([&] { ++turns_planned; });
  std::vector<int> passed;
  std::vector<int> polls(2 * PollGate::polls_in_a_turn + 1);
  std::iota(polls.begin(), polls.end(), 0);
  for (const int poll : polls) {
    const auto try_to_pass = [&, poll] {
      if (gate.try_to_pass()) passed.push_back(poll);
    };
    try_to_pass();
    if (passed.back() != poll) gate.wait(try_to_pass);
  }
  EXPECT_EQ(passed.size(), PollGate::polls_in_a_turn);
  gate.next_turn();
  EXPECT_EQ(passed.size(), 2 * PollGate::polls_in_a_turn);
  gate.next_turn();
  EXPECT_EQ(passed, polls);
  EXPECT_EQ(turns_planned, 2);
}

TEST(PollGate, HoldsUpNoRequest) {
  struct CountingLink final : protocol::Link {
    void send(protocol::ByteView /*bytes*/, int /*baud*/) override { ++frames; }
    protocol::Withdrawal withdraw_undelivered() override { return protocol::Withdrawal::still_open; }
    void reopen() override {}
    void reset_backoff() override {}
    int frames = 0;
  } link;
  const auto settings = testing::FakeFleet::display();
  const Time now = Time{} + 1h;
  Environment environment;
  Display display(settings, environment, [] {});
  Line line(settings.address, environment.statistics);
  line.add(display);
  line.link_opened(now);
  const auto shut = [] { return false; };

  line.advance(link, now + 1s, shut);
  EXPECT_EQ(link.frames, 0);
  display.submit(testing::set_request("VOL", "5"), now + 2s);
  line.advance(link, now + 2s, shut);
  EXPECT_EQ(link.frames, 1);
}

}  // namespace
}  // namespace planar::driver
