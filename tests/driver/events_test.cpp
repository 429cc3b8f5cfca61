// What counts as an event, and whose doing it is.
#include "driver/fleet/audit.hpp"
#include "tests/driver/driver_test.hpp"
#include "tests/harness/cpp/fake_core.hpp"

namespace planar::testing {
namespace {

class Events : public ::testing::Test, public FakeCore {
 protected:
  void start(int count = 1, const driver::Pairs& hold = {}) {
    std::vector<driver::Settings> displays;
    for (int number = 1; number <= count; ++number) {
      const auto id = fmt::format("d{}", number);
      rig.install("EP6524K", {.number = number}, id + ":23");
      displays.push_back(FakeFleet::display(id, id + ":23"));
      displays.back().groups = {"all"};
      displays.back().hold = hold;
    }
    core.configure(std::move(displays));
    run_for(5s);
  }
  void change(std::string_view code, int byte) {
    site("d1").panel().set(code, static_cast<std::uint8_t>(byte), rig.now);
  }
};

TEST_F(Events, AFirstReadingAndTheClocksTickingAreNone) {
  start();
  run_for(30min);
  EXPECT_THAT(events, IsEmpty());
}

TEST_F(Events, ASlidersRunIsOne) {
  start();
  for (int volume = 31; volume <= 60; ++volume) {
    send(Source::web, "d1", "set", fmt::format(R"({{"VOL":{}}})", volume));
    run_for(100ms);
  }
  send(Source::mqtt, "d1", "set", R"({"VOL":5})");
  run_for(5s);
  EXPECT_THAT(events, ElementsAre("web: VOL 30>60", "mqtt: VOL 60>5"));
}

TEST_F(Events, WhatARemoteKeyCausesIsItsSendersDoing) {
  start();
  send(Source::web, "d1", "set", R"({"RCU":"VOLUME_UP"})");
  run_for(10s);
  change("VOL", 9);
  run_for(10s);
  EXPECT_THAT(events, ElementsAre("web: VOL 30>31", "display: VOL 31>9"));
}

TEST_F(Events, AWriteWhoseRepliesWereLostIsNotPutDownToALaterRequest) {
  start();
  auto& station = site("d1").station;
  station.on_request = [&](const protocol::Frame& frame) {
    if (frame.code == "BRI" && frame.type == protocol::FrameType::write) station.faults.lacks = {"BRI"};
  };
  station.faults.glitches.push_back({Glitch::drop_reply, "BRI", protocol::FrameType::write});
  send(Source::mqtt, "d1", "set", R"({"BRI":1})");
  send(Source::cli, "d1", "set", R"({"BRI":2})");
  run_for(20s);
  ASSERT_THAT(results[Source::cli], ElementsAre("timeout"));
  station.faults.lacks.clear();
  send(Source::web, "d1", "set", R"({"RCU":"MENU"})");
  send(Source::web, "d1", "get", R"(["BRI"])");
  run_for(10s);
  EXPECT_THAT(events, Contains("mqtt: BRI 70>1"));
}

TEST_F(Events, PowerThatIsSwitchedBackByHandIsTheDisplaysDoingEachTime) {
  start();
  send(Source::web, "d1", "set", R"({"POW":"OFF"})");
  for (const int on : {1, 0}) {
    run_for(10s);
    change("POW", on);
  }
  run_for(10s);
  std::erase_if(events, [](const std::string& event) { return event.find("POW") == std::string::npos; });
  EXPECT_THAT(events, ElementsAre("web: POW ON>OFF", "display: POW OFF>ON", "display: POW ON>OFF"));
}

TEST_F(Events, WhatARequestMerelyReadsIsNotItsDoing) {
  start();
  change("VOL", 9);
  send(Source::mqtt, "d1", "set", R"({"MUT":"ON"})");
  send(Source::mqtt, "d1", "get", R"(["VOL"])");
  run_for(10s);
  EXPECT_THAT(events, ElementsAre("mqtt: MUT OFF>ON", "display: VOL 30>9"));
}

TEST_F(Events, ASendersLabelIsCutAtAHundredCharacters) {
  start();
  std::string label;
  for (int count = 0; count < 100; ++count) label += "é";
  send(Source::mqtt, "d1", "set", fmt::format(R"({{"MUT":"ON","by":"{}é"}})", label));
  run_for(1s);
  EXPECT_THAT(events, ElementsAre(fmt::format("mqtt ({}): MUT OFF>ON", label)));
}

TEST_F(Events, AGroupsChangeOfPowerIsOneLineOfTheLog) {
  start(20);
  send(Source::mqtt, "all", "set", R"({"POW":"OFF","by":"night"})");
  run_for(30s);
  EXPECT_EQ(std::ranges::count(events, "mqtt (night): POW ON>OFF"), 20);
  EXPECT_EQ(rig.log.count("night"), 1);
  EXPECT_THAT(rig.log.lines, Contains(::testing::AllOf(HasSubstr("night"), HasSubstr("20 displays"))));
}

TEST_F(Events, ALossIsTheDisplaysOwnEvenJustAfterARequest) {
  start();
  send(Source::web, "d1", "set", R"({"POW":"ON"})");
  run_for(1s);
  site("d1").plugged_in = false;
  run_for(1min);
  EXPECT_THAT(events, ElementsAre("display:  on>offline"));
}

TEST_F(Events, AnAuditListsWhatDiffersOrWasNeverReadAndSendsNothing) {
  start(1, {{"MIN", "OPS"}, {"VOL", "30"}});
  EXPECT_THAT(audit(rig.fleet, *rig.fleet.find("d1")), IsEmpty());
  site("d1").station.faults.refuses = {"MIN"};
  change("MIN", 9);
  run_for(5s);
  const auto rows = audit(rig.fleet, *rig.fleet.find("d1"));
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_THAT(
      rows[0],
      ::testing::StartsWith(
          R"({"id":"d1","command":"MIN","wanted":"OPS","actual":"HDMI1","source":"hold","read_at":"2026-01-01T00:00:)"));

  auto never_on = FakeFleet::display("d2", "d2:23");
  never_on.hold = {{"VOL", "30"}};
  rig.install("EP6524K", {}, "d2:23").panel().set("POW", 0, rig.now);
  core.configure({never_on});
  run_for(5s);
  EXPECT_EQ(audit(rig.fleet, *rig.fleet.find("d2")).at(0),
            R"({"id":"d2","command":"VOL","wanted":30,"actual":null,"source":"hold","read_at":null})");
  EXPECT_THAT(site("d2").writes(), IsEmpty());
}

}  // namespace
}  // namespace planar::testing
