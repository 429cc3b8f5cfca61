#include <gmock/gmock.h>

#include "tests/harness/cpp/fake_fleet.hpp"

namespace planar::testing {
namespace {

// A few displays are a large fleet here, since only one at a time may read.
class LargeFleet : public ::testing::Test, public FakeFleet {
 protected:
  LargeFleet() {
    environment.read_permits.most_at_once = 1;
    for (int i = 0; i < 14; ++i) {
      const auto id = fmt::format("d{}", i);
      install("EP6524K", {}, id + ":23");
      displays.push_back(display(id, id + ":23"));
    }
  }

  bool all_have(std::string_view command) const {
    return std::ranges::none_of(fleet.displays(),
                                [&](auto* each) { return state(command, each->id()) == "unread"; });
  }

  bool none_has(std::string_view command) const {
    return std::ranges::all_of(fleet.displays(),
                               [&](auto* each) { return state(command, each->id()) == "unread"; });
  }

  std::vector<driver::Settings> displays;
};

TEST_F(LargeFleet, LearnsEveryPowerThenEveryVolumeAndIdentityThenTheRest) {
  configure(displays);
  ASSERT_TRUE(run_until([&] { return all_have("POW"); }));
  EXPECT_TRUE(none_has("VOL"));
  ASSERT_TRUE(run_until([&] { return all_have("MAC"); }));
  EXPECT_TRUE(all_have("VOL"));
  EXPECT_TRUE(none_has("BRI"));
  EXPECT_TRUE(run_until([&] { return all_have("FD4"); }));
}

TEST_F(LargeFleet, LeavesNoPermitIdleWhileADisplayWaits) {
  configure(displays);
  const auto is_idle = [&] { return environment.read_permits.in_use() == 0; };
  ASSERT_TRUE(run_until(is_idle));
  EXPECT_TRUE(all_have("BRI"));
  EXPECT_FALSE(environment.read_permits.are_awaited());
}

TEST_F(LargeFleet, PollsAWaitingDisplayWithinFourIntervalsAndAsUsualAfterwards) {
  configure(displays);
  ASSERT_TRUE(run_until([&] { return all_have("MAC"); }));
  for (auto& [address, site] : sites) site.panel().set("VOL", 77, now);
  run_for(8100ms);
  ASSERT_TRUE(environment.read_permits.are_awaited());
  EXPECT_EQ(std::ranges::count(published["VOL"], "77"), 14);

  run_for(20s);
  for (auto& [address, site] : sites) site.panel().set("VOL", 78, now);
  run_for(2100ms);
  EXPECT_EQ(std::ranges::count(published["VOL"], "78"), 14);
}

TEST_F(LargeFleet, GoesOnWhenAReloadRemovesTheReaderAndSomeWhoWait) {
  configure(displays);
  run_for(10ms);
  configure({displays.begin() + 3, displays.end()});
  EXPECT_TRUE(run_until([&] { return all_have("FD4"); }));
}

TEST_F(LargeFleet, IsNotHeldUpBySilentDisplays) {
  for (auto& [address, site] : sites) site.station.faults.silent = address != "d2:23";
  for (auto& each : displays) each.timeout = 5s;
  configure(displays);
  EXPECT_TRUE(run_until([&] { return state("FD4", "d2") != "unread"; }, 6s));
}

TEST_F(LargeFleet, PassesAPermitBetweenDisplaysOnOneLine) {
  displays.clear();
  for (const std::uint8_t monitor_id : {std::uint8_t{1}, std::uint8_t{2}}) {
    install("EP6524K", {.monitor_id = monitor_id});
    displays.emplace_back(display(fmt::format("d{}", monitor_id))).monitor_id = monitor_id;
  }
  configure(displays);
  EXPECT_TRUE(run_until([&] { return all_have("FD4"); }, 4s));
}

TEST_F(LargeFleet, ReadsTheRestMoreSlowlyWhilePublishingLags) {
  environment.read_permits.most_at_once = 4;
  configure(displays);
  fleet.note_backlog(9);
  ASSERT_TRUE(run_until([&] { return !none_has("FD4"); }));
  run_for(3s);
  EXPECT_EQ(environment.read_permits.in_use(), 1);
  fleet.note_backlog(0);
  EXPECT_EQ(environment.read_permits.in_use(), 4);
}

}  // namespace
}  // namespace planar::testing
