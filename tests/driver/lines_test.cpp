// Loss and return, baud rates, and lines that are shared.
#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

using Loss = OneDisplay;

TEST_F(Loss, AndReturnAreEachNoticedWithinTenSeconds) {
  start();
  for (bool* cut : {&faults.silent, &site.plugged_in}) {
    for (int phase = 0; phase < 12; ++phase) {
      *cut = !*cut;
      EXPECT_TRUE(run_until([&] { return is_offline(); }, 10s));
      run_for(phase * 7300ms);
      *cut = !*cut;
      change("HUE", phase);
      EXPECT_TRUE(run_until([&] { return is_online(); }, 10s));
      EXPECT_EQ(state("HUE"), std::to_string(phase));
      run_for(phase * 170ms);
    }
  }
}

TEST_F(Loss, IsLoggedAsItStartsAndEnds) {
  site.plugged_in = false;
  start();
  run_for(24h);
  site.plugged_in = true;
  run_for(10s);
  EXPECT_THAT(log.lines, ElementsAre("tv: the display at tv:23 does not answer: Connection refused",
                                     HasSubstr("identified"), "tv: the display answers again"));
}

TEST_F(Loss, OfPacketsDeliversNoWriteAfterItsResult) {
  start();
  int presses = 0;
  site.station.on_request = [&](const protocol::Frame& request) { presses += request.code == "RCU" ? 1 : 0; };
  site.drops_packets = true;
  EXPECT_EQ(summary(set("RCU", "MENU")), "timeout:RCU");
  site.drops_packets = false;
  run_for(30s);
  EXPECT_EQ(presses, 0);
  EXPECT_EQ(summary(set("RCU", "MENU")), "ok RCU=MENU");
  EXPECT_EQ(presses, 1);
}

TEST_F(Loss, OfPacketsDeliversNoWriteThatAReloadCancelled) {
  start();
  site.drops_packets = true;
  const auto results = submit(set_request("VOL", "7"));
  ASSERT_TRUE(run_until([&] { return site.count("VOL=7") == 1; }));
  configure({display("another")});
  EXPECT_EQ(results->at(0).errors.at(0).code, driver::ErrorCode::cancelled);
  site.drops_packets = false;
  run_for(30s);
  EXPECT_NE(held("VOL"), 7);
}

TEST_F(Loss, OfPacketsThatIsBriefIsMadeUpForOnANewConnection) {
  start();
  site.drops_packets = true;
  const auto results = submit(set_request("VOL", "7"));
  ASSERT_TRUE(run_until([&] { return site.count("VOL=7") == 1; }));
  run_for(display().timeout);
  site.drops_packets = false;
  ASSERT_TRUE(run_until([&] { return !results->empty(); }));
  EXPECT_EQ(summary(results->at(0)), "ok VOL=7");
  EXPECT_EQ(site.connections, 2);
}

TEST_F(Loss, OfAReadOrOfAReplyKeepsTheConnection) {
  start();
  site.drops_packets = true;
  ASSERT_TRUE(run_until([&] { return site.sent.size() == 2; }));
  site.drops_packets = false;
  run_for(10s);
  faults.glitches.push_back({.kind = simulator::Glitch::Kind::drop_reply, .code = "RCU"});
  EXPECT_EQ(summary(set("RCU", "MENU")), "timeout:RCU");
  run_for(10s);
  EXPECT_EQ(site.connections, 1);
}

TEST_F(Loss, GivesEveryRequestAnHonestResult) {
  start();
  faults.silent = true;
  const auto sent = submit(set_request("VOL", "1"));
  EXPECT_EQ(summary(set("BRI", "1")), "offline:BRI");
  EXPECT_EQ(summary(sent->at(0)), "timeout:VOL");
  site.plugged_in = false;
  EXPECT_EQ(summary(set("POW", "ON")), "offline:POW");
  EXPECT_EQ(summary(carry_out({})), "offline:");
}

TEST_F(Loss, MidRequestIsRetriedOnTheNextConnection) {
  start();
  on_next_write("VOL", Glitch::hang_up);
  EXPECT_EQ(summary(set("VOL", "5")), "ok VOL=5");
  EXPECT_THAT(published[""], ElementsAre("online"));
}

TEST_F(Loss, ThatAGuardedCommandCausesIsNotCalledSuccess) {
  start(unguarded());
  faults.guarded_cuts_link = true;
  for (const auto& [command, value] :
       driver::Pairs{{"SNS", "PRESS"}, {"NWE", "OFF"}, {"BRA", "9600"}, {"ALL", "PRESS"}}) {
    const auto result = set(command, value);
    EXPECT_EQ(summary(result), "timeout:" + command);
    EXPECT_THAT(result.errors[0].message, HasSubstr("may have taken effect, and cut the link"));
  }
  EXPECT_EQ(site.panel().presses(), 2U);
}

TEST_F(Loss, IsNotWhatFifteenSecondsOfLdsAre) {
  start(unguarded());
  EXPECT_EQ(summary(set("LDS", "PRESS")), "ok LDS=PRESS");
  EXPECT_EQ(summary(set("VOL", "1")), "ok VOL=1");
  faults.glitches.push_back({.kind = Glitch::late_reply, .code = "LDS", .delay = 16s});
  EXPECT_EQ(summary(set("LDS", "PRESS")), "ok LDS=PRESS");
  run_for(1min);
  EXPECT_THAT(published[""], ElementsAre("online"));
}

class SerialLine : public ::testing::Test, public FakeFleet {
 protected:
  static driver::Settings on_line(const char* id, std::uint8_t monitor_id) {
    auto settings = display(id, "/dev/tty");
    settings.monitor_id = monitor_id;
    settings.baud = 19200;
    return settings;
  }

  Site& site = install("EP6504K", {.monitor_id = 0}, "/dev/tty");
};

TEST_F(SerialLine, FindsTheRateAndIdWithinTenSeconds) {
  configure({display("tv", "/dev/tty")});
  for (const int baud : {115200, 9600, 38400, 19200}) {
    site.station.set_baud(baud, now);
    EXPECT_TRUE(run_until([&] { return !is_online(); }, 10s));
    EXPECT_TRUE(run_until([&] { return is_online(); }, 10s)) << baud;
    EXPECT_EQ(summary(get("BRA")), fmt::format("ok BRA={}", baud));
  }
}

TEST_F(SerialLine, FollowsBraToItsNewRate) {
  auto settings = on_line("tv", 0);
  settings.allow_guarded = true;
  start(settings);
  EXPECT_EQ(summary(set("BRA", "9600")), "ok BRA=9600");
  site.station.faults.glitches.push_back({Glitch::drop_reply, "BRA", protocol::FrameType::write});
  EXPECT_EQ(summary(set("BRA", "115200")), "ok BRA=115200");
  site.station.faults.refuses = {"BRA"};
  EXPECT_EQ(summary(set("BRA", "38400")), "refused:BRA");
  EXPECT_EQ(summary(set("VOL", "1")), "ok VOL=1");
  EXPECT_THAT(published[""], ElementsAre("online"));
  EXPECT_EQ(log.count("change `baud`"), 2);
}

TEST_F(SerialLine, DisplaysTakeTurnsAndKeepTheirOwnState) {
  install("EP5804K", {.monitor_id = 8}, "/dev/tty");
  configure({on_line("a", 0), on_line("b", 8)});
  run_for(5s);
  for (int i = 0; i < 200; ++i) submit({Verb::set_all, {{"VOL", "1"}}}, "a");
  const auto asked = now;
  EXPECT_EQ(summary(set("VOL", "2", "b")), "ok VOL=2");
  EXPECT_LT(now - asked, 30ms);
  run_for(5s);
  EXPECT_EQ(state("VOL", "a") + state("VOL", "b"), "12");
}

TEST_F(SerialLine, DeadDisplaysGetAQuarterOfItsTimeAtMost) {
  configure({on_line("tv", 0), on_line("b", 2), on_line("c", 3), on_line("d", 4)});
  run_for(2min);
  site.forget();
  run_for(10min);
  const auto to_dead =
      std::ranges::count_if(site.sent, [](const Site::Sent& sent) { return sent.bytes[1] != 0; });
  EXPECT_LE(to_dead * 1500ms, 600s / 4 + 1500ms);
  EXPECT_TRUE(is_online() && is_offline("b") && is_offline("d"));

  install("EP5804K", {.monitor_id = 3}, "/dev/tty");
  EXPECT_TRUE(run_until([&] { return is_online("c"); }, 30s));
}

TEST_F(SerialLine, AWallWarmsUpTogether) {
  std::vector<driver::Settings> wall;
  site.station.panels.clear();
  for (std::uint8_t id = 1; id <= 9; ++id) {
    install("EP5804K", {.monitor_id = id, .on = false, .warm_up = 10s}, "/dev/tty");
    wall.push_back(on_line(std::to_string(id).c_str(), id));
  }
  configure(wall);
  run_for(5s);
  std::vector<Results> results;
  results.reserve(wall.size());
  for (const auto& tile : wall)
    results.push_back(submit({Verb::set_all, {{"POW", "ON"}, {"MIN", "DP"}}}, tile.id));
  run_for(1min);
  for (const auto& result : results) EXPECT_EQ(summary(result->at(0)), "ok POW=ON MIN=DP");
  EXPECT_THAT(published[""], Each("online"));
}

TEST_F(SerialLine, AnEp24kOnASharedLineIsReportedAndNothingIsWritten) {
  site.panel() = make_panel("EP6524K", now);
  configure({on_line("a", 1), on_line("b", 2)});
  const auto off = submit(set_request("POW", "OFF"), "b");
  EXPECT_EQ(summary(set("VOL", "1", "a")), "shared_line:VOL");
  run_for(10s);
  EXPECT_EQ(summary(off->at(0)), "shared_line:POW");
  EXPECT_EQ(summary(set("POW", "OFF", "b")), "shared_line:POW");
  EXPECT_EQ(summary(get("VOL", "b")), "ok VOL=30");
  EXPECT_TRUE(std::ranges::none_of(site.sent, [](const Site::Sent& sent) { return sent.bytes[2] == 2; }));
  EXPECT_EQ(log.count("obeys every monitor id"), 1);
}

TEST_F(SerialLine, AReloadLeavesUnchangedDisplaysAlone) {
  install("EP5804K", {.monitor_id = 8}, "/dev/tty");
  configure({on_line("a", 0), on_line("b", 8)});
  run_for(5s);
  const auto* unchanged = fleet.find("a");
  const auto in_flight = submit(set_request("VOL", "1"), "b");
  auto changed = on_line("b", 8);
  changed.trailing_cr = true;
  configure({on_line("a", 0), changed});
  EXPECT_EQ(summary(in_flight->at(0)), "cancelled:");
  EXPECT_EQ(fleet.find("a"), unchanged);
  EXPECT_EQ(fleet.find("b")->identity().model, "EP5804K");
  EXPECT_EQ(summary(set("VOL", "2", "b")), "ok VOL=2");
  EXPECT_EQ(environment.statistics.reconnects, 0U);
}

}  // namespace
}  // namespace planar::testing
