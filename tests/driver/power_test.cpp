#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

using Power = OneDisplay;

TEST_F(Power, InStandbyOnlyPowerIsPolledAndTheRestIsRefused) {
  swap_for("EP6524K", {.on = false});
  start();
  run_for(10min);
  EXPECT_EQ(summary(set("VOL", "5")), "standby:VOL");
  EXPECT_EQ(summary(set("VOL", "500")), "invalid_value:VOL");
  EXPECT_EQ(summary(get("VOL")), "standby:VOL");
  EXPECT_EQ(summary(carry_out({})), "POW=OFF standby:");
  EXPECT_EQ(site.count("POW"), std::ssize(site.sent));
  EXPECT_TRUE(is_online());

  change("POW", 1);
  EXPECT_TRUE(state_becomes("SER", "SIM0000000001", 10s));
}

TEST_F(Power, ADisplayJustTurnedOnOrOffByHandIsJudgedAsItIs) {
  start();
  change("POW", 0);
  EXPECT_EQ(summary(set("VOL", "5")), "standby:VOL");
  run_for(300ms);
  change("POW", 1);
  EXPECT_EQ(summary(set("VOL", "5")), "ok VOL=5");
}

TEST_F(Power, RequestsWaitOutAWarmUp) {
  for (const auto warm_up : {0s, 3s, 12s, 22s}) {
    swap_for("EP6524K", {.on = false, .warm_up = warm_up});
    configure({});
    start();
    published.clear();
    EXPECT_EQ(summary(set_all({{"MIN", "HDMI2"}, {"POW", "ON"}})), "ok POW=ON MIN=HDMI2");
    EXPECT_EQ(summary(set("POW", "TOGGLE")), "ok POW=OFF");
    const auto power = submit(set_request("POW", "ON"));
    EXPECT_EQ(summary(set("RCU", "VGA")), "ok RCU=VGA");
    EXPECT_EQ(summary(power->at(0)), "ok POW=ON");
    EXPECT_THAT(published[""], IsEmpty());
  }
}

TEST_F(Power, ADisplayThatNeverWakesFromWarmUpGoesOffline) {
  swap_for("EP6524K", {.on = false, .warm_up = 1h});
  start();
  const auto asked = now;
  EXPECT_EQ(summary(set_all({{"POW", "ON"}, {"VOL", "1"}})), "POW=ON offline:VOL");
  EXPECT_GE(now - asked, 25s);
  EXPECT_LE(now - asked, 27s);
}

TEST_F(Power, SettingsAreReadAgainAfterPowerOn) {
  start();
  set("POW", "OFF");
  change("HUE", 3);
  set("POW", "ON");
  EXPECT_TRUE(state_becomes("HUE", "3", 6s));
}

TEST_F(Power, AnUnknownFamilyIsCheckedAgainstBothAndAgainOnceIdentified) {
  swap_for("EP6504K", {.on = false});
  start();
  EXPECT_EQ(summary(set_all({{"POW", "ON"}, {"MIN", "SCART"}})), "invalid_value:MIN");
  EXPECT_EQ(summary(set_all({{"POW", "ON"}, {"FST", "Low"}, {"IPC", "ON"}})), "unknown_command:IPC");
  EXPECT_THAT(site.writes(), IsEmpty());
  EXPECT_EQ(summary(set_all({{"POW", "ON"}, {"VOL", "3"}, {"MIN", "HDMI4"}})), "POW=ON invalid_value:MIN");
  EXPECT_THAT(site.writes(), ElementsAre("POW=1"));
}

TEST_F(Power, OneThatCannotBeWokenIsWarnedOfAndIsStillTried) {
  change("WFS", 0);
  start();
  EXPECT_EQ(summary(set("POW", "OFF")), "ok POW=OFF");
  EXPECT_TRUE(run_until([&] { return is_offline(); }, 10s));
  EXPECT_EQ(summary(set("VOL", "1")), "offline:VOL");
  EXPECT_EQ(summary(set("POW", "OFF")), "offline:POW");
  site.forget();
  EXPECT_EQ(summary(set("POW", "ON")), "timeout:POW");
  EXPECT_THAT(site.writes(), ElementsAre("POW=1", "POW=1", "POW=1"));
  EXPECT_EQ(state("POW"), "None");
  EXPECT_EQ(log.count("WFS (Power saving) is Standby"), 1);
}

TEST_F(Power, ASilentDisplayThatWakesWithoutAWordIsWaitedFor) {
  swap_for("EP6524K", {.warm_up = 10s});
  start();
  set("POW", "OFF");
  faults.glitches.push_back({.kind = Glitch::drop_reply, .every = 1});
  run_until([&] { return is_offline(); });
  const auto result = submit({Verb::set_all, {{"POW", "TOGGLE"}, {"VOL", "4"}}});
  run_until([&] { return held("POW") == 1; });
  faults.glitches.clear();
  run_until([&] { return !result->empty(); });
  EXPECT_EQ(summary(result->at(0)), "ok POW=ON VOL=4");
}

TEST_F(Power, LostFramesAreMadeUpFor) {
  start();
  for (const auto glitch : {Glitch::drop_request, Glitch::drop_reply, Glitch::late_reply, Glitch::hang_up}) {
    for (const std::string value : {"OFF", "ON"}) {
      on_next_write("POW", glitch);
      EXPECT_EQ(summary(set("POW", value)), "ok POW=" + value);
      EXPECT_EQ(held("POW"), value == "ON" ? 1 : 0);
    }
  }
}

TEST_F(Power, ThatAloneGoesUnansweredLeavesNoRequestWithoutItsResult) {
  start();
  faults.lacks = {"POW"};
  run_for(10s);
  EXPECT_EQ(summary(get("POW")), "timeout:POW");
  EXPECT_EQ(summary(set("POW", "OFF")), "timeout:POW");
  EXPECT_EQ(summary(set("VOL", "1")), "ok VOL=1");
}

TEST_F(Power, CanBeRefusedEitherWay) {
  start();
  faults.refuses = {"POW"};
  EXPECT_EQ(summary(set("POW", "OFF")), "refused:POW");
  change("POW", 0);
  run_for(10s);
  EXPECT_EQ(summary(set_all({{"POW", "ON"}, {"VOL", "1"}})), "refused:POW standby:VOL");
  EXPECT_EQ(state("POW"), "OFF");
}

TEST_F(Power, AnEchoFromASleepingDisplaysConverterIsNotItsReply) {
  faults.echo = faults.silent = true;
  site.plugged_in = false;
  start();
  const auto result = submit(set_request("POW", "ON"));
  site.plugged_in = true;
  run_for(1min);
  EXPECT_EQ(summary(result->at(0)), "timeout:POW");
  EXPECT_EQ(state("POW"), "None");
}

}  // namespace
}  // namespace planar::testing
