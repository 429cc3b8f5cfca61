// The core, with no front end: its limits for each source, its events and its problems.

#include "driver/fleet/core.hpp"

#include <gmock/gmock.h>

#include "tests/harness/cpp/fake_core.hpp"

namespace planar::testing {
namespace {

class TheCore : public ::testing::Test, public FakeCore {
 protected:
  void start(int count, const simulator::PanelOptions& options = {}, const driver::Pairs& hold = {}) {
    std::vector<driver::Settings> displays;
    for (int number = 0; number < count; ++number) {
      const auto id = fmt::format("d{}", number);
      auto& site = rig.install("EP6524K", options, id + ":23");
      if (count > 2) site.panel().set("POW", 0, rig.now);
      displays.push_back(FakeFleet::display(id, id + ":23"));
      displays.back().groups = {"all"};
      displays.back().hold = hold;
    }
    core.configure(std::move(displays));
    run_for(5s);
  }
};

TEST_F(TheCore, TellsOfEachChangeWithItsSource) {
  start(1, {}, {{"BRI", "50"}});
  events.clear();
  send(Source::web, "d0", "set", R"({"VOL":7})");
  run_for(5s);
  site("d0").panel().set("VOL", 9, rig.now);
  send(Source::mqtt, "d0", "get", R"(["VOL"])");
  run_for(5s);
  site("d0").panel().set("BRI", 1, rig.now);
  run_for(5s);
  send(Source::mqtt, "d0", "set", R"({"BRI":2})");
  send(Source::mqtt, "d0", "set", R"({"POW":"OFF"})");
  run_for(2min);
  EXPECT_THAT(events, ::testing::ElementsAre("web: VOL 30>7", "display: VOL 7>9", "display: BRI 50>1",
                                             "hold: BRI 1>50", "mqtt: BRI >held", "mqtt: POW ON>OFF",
                                             "mqtt:  on>standby"));
}

TEST_F(TheCore, HoldsUpOnlyTheSourceThatIsBehindAndKeepsEachDisplaysOrder) {
  start(2);
  core.dispatcher().mind_backlog_of(Source::mqtt, [] { return driver::Dispatcher::most_bytes_of_results; });
  send(Source::mqtt, "d0", "get", "");
  send(Source::mqtt, "all", "set", R"({"VOL":1})");
  run_for(1s);
  EXPECT_THAT(results[Source::mqtt], ::testing::ElementsAre("busy"));
  send(Source::web, "all", "set", R"({"VOL":2})");
  send(Source::web, "d0", "get", "");
  run_for(5s);
  EXPECT_THAT(results[Source::web], ::testing::ElementsAre("ok", "ok", "ok"));
  for (const auto* id : {"d0", "d1"})
    EXPECT_THAT(site(id).writes(), ::testing::ElementsAre("VOL=1", "VOL=2"));
}

TEST_F(TheCore, ExpiresAGetThatWaitsForItsTurn) {
  start(1);
  std::size_t backlog = driver::Dispatcher::most_bytes_of_results / 4;
  core.dispatcher().mind_backlog_of(Source::mqtt, [&] { return backlog; });
  send(Source::mqtt, "d0", "get", "");
  run_for(31s);
  backlog = 0;
  run_for(5s);
  EXPECT_THAT(results[Source::mqtt], ::testing::ElementsAre("expired"));
}

TEST_F(TheCore, BoundsWhatWaitsForDisplaysThatAreWarmingUp) {
  start(50, {.warm_up = 20s});
  send(Source::mqtt, "all", "set", R"({"POW":"ON"})");
  // With its result, each takes about 1.6 kB.
  const auto request =
      fmt::format(R"({{"VOL":1,"BRI":2,"CON":3,"request_id":"{}"}})", std::string(1000, 'x'));
  for (int scene = 0; scene < 250; ++scene) send(Source::mqtt, "all", "set", request);
  run_for(1s);
  EXPECT_LT(rig.fleet.requests_waiting(), 11'000U);

  EXPECT_THAT(results[Source::mqtt], ::testing::Each(::testing::AnyOf("busy", "ok")));
  EXPECT_TRUE(core.problems().has("overloaded"));
  core.stop();
  EXPECT_THAT(results[Source::mqtt], ::testing::SizeIs(251 * 50));
}

TEST(Entries, AreSharedUntilOneCopyIsEdited) {
  const driver::Entries original{{"VOL", "1"}};
  auto copy = original;
  EXPECT_EQ(copy.begin(), original.begin());
  copy.edit().front().value = "2";
  EXPECT_EQ(original.front().value, "1");
}

using NotAsWanted = TheCore;

TEST_F(NotAsWanted, LastsWhileADisplayRefusesAHeldSetting) {
  start(1, {}, {{"MIN", "OPS"}});
  EXPECT_EQ(problems(), "");
  site("d0").station.faults.refuses = {"MIN"};
  site("d0").panel().set("MIN", 9, rig.now);
  run_for(5s);
  EXPECT_EQ(
      problems(),
      "not_as_wanted: on the display d0, Input can't be kept at OPS, since the display refuses it (asked "
      "for OPS, and the display kept HDMI1)");
  site("d0").station.faults.refuses.clear();
  run_for(15s);
  EXPECT_EQ(problems(), "");
}

TEST_F(NotAsWanted, LastsWhileASettingKeepsChangingBack) {
  start(1, {}, {{"MIN", "OPS"}});
  for (int second = 0; second < 30; ++second) {
    site("d0").panel().set("MIN", 9, rig.now);
    run_for(1s);
  }
  for (int second = 0; second < 50; ++second) {
    ASSERT_THAT(problems(), ::testing::HasSubstr("keeps changing back"));
    run_for(1s);
  }
  run_for(2min);
  EXPECT_EQ(problems(), "");
}

TEST_F(NotAsWanted, NamesWhatTheModelLacksUntilAReloadRemovesIt) {
  start(2, {}, {{"MIN", "DVI"}});
  EXPECT_THAT(problems(),
              ::testing::HasSubstr(R"(d0, Input can't be kept at DVI, since "DVI" is not a value of Input)"));
  core.configure({FakeFleet::display("d0", "d0:23")});
  EXPECT_EQ(problems(), "");
}

TEST_F(NotAsWanted, IsNotRaisedByADisplayThatIsOffOrAway) {
  start(2, {}, {{"MIN", "OPS"}});
  site("d0").panel().set("MIN", 9, rig.now);
  site("d0").panel().set("POW", 0, rig.now);
  site("d1").plugged_in = false;
  run_for(5min);
  EXPECT_EQ(problems(), "");
}

TEST_F(NotAsWanted, SaysWhyAClockIsNotKept) {
  rig.install("EP6524K");
  auto settings = FakeFleet::display();
  settings.sync_clock = true;
  const auto right_time = std::exchange(rig.wall_time_at_start, WallTime{});
  core.configure({settings});
  run_for(5s);
  EXPECT_THAT(problems(), ::testing::HasSubstr(
                              "Clock can't be kept at the right time, since this host's clock says 1970"));
  rig.wall_time_at_start = right_time;
  run_for(1min);
  EXPECT_EQ(problems(), "");
}

}  // namespace
}  // namespace planar::testing
