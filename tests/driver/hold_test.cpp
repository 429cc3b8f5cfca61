#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

class Hold : public OneDisplay {
 protected:
  void hold(driver::Pairs settings) {
    auto held_display = display();
    held_display.hold = std::move(settings);
    start(held_display);
  }
};

TEST_F(Hold, PutsSettingsBackWithinOnePoll) {
  hold({{"KLC", "on"}, {"MIN", "hdmi 2"}, {"MON_ON", "7:30"}});
  EXPECT_EQ(state("KLC") + state("MIN") + state("MON_ON"), "ONHDMI207:30");
  for (int i = 0; i < 3; ++i) {
    change("KLC", 0);
    EXPECT_TRUE(run_until([&] { return held("KLC") == 1; }, 2100ms));
  }
  site.forget();
  run_for(10min);
  EXPECT_THAT(site.writes(), IsEmpty());
}

TEST_F(Hold, RefusesASetThatDiffers) {
  hold({{"VOL", "30"}, {"MON_ON", "00:00"}, {"NFH", "0"}, {"SUN_TIMER", "OFF"}});
  for (const auto& [command, value] : driver::Pairs{
           {"VOL", "31"}, {"VOL", "UP"}, {"NNH", "1"}, {"NNM", "UP"}, {"MON_OFF", "01:00"}, {"AEN", "3"}}) {
    EXPECT_EQ(summary(set(command, value)), "held:" + command);
  }
  EXPECT_THAT(site.writes(), IsEmpty());
  EXPECT_TRUE(set_all({{"VOL", "30%"}, {"MON_OFF", "00:05"}, {"MON_TIMER", "ON"}}).ok());
}

TEST_F(Hold, BacksOffFromADisplayThatRefuses) {
  faults.refuses = {"KLC"};
  hold({{"KLC", "ON"}});
  run_for(1h);
  EXPECT_LE(site.count("KLC=1"), 12);
  EXPECT_EQ(log.count("won't stay at ON"), 1);
  faults.refuses.clear();
  EXPECT_TRUE(state_becomes("KLC", "ON", 10min));
}

TEST_F(Hold, BacksOffFromADisplayThatKeepsChangingBack) {
  hold({{"MIN", "OPS"}});
  for (int second = 0; second < 3600; ++second) {
    change("MIN", 9);
    run_for(1s);
  }
  EXPECT_LE(site.count("MIN=14"), 20);
}

TEST_F(Hold, NeverTurnsADisplayOn) {
  hold({{"MIN", "HDMI1"}});
  change("POW", 0);
  change("MIN", 0);
  run_for(10min);
  EXPECT_THAT(site.writes(), IsEmpty());
  change("POW", 1);
  EXPECT_TRUE(run_until([&] { return held("MIN") == 9; }, 10s));
}

TEST_F(Hold, LeavingAWallDoesNotTouchItsHeldSize) {
  swap_for("EP6504K");
  hold({{"MAT", "2x1"}});
  const auto wall = [&](const char* value) {
    return summary(carry_out({Verb::set_one, {{"WALL", value}}, driver::GroupPosition{0, 1}}));
  };
  EXPECT_EQ(wall("1x1"), "held:WALL");
  EXPECT_EQ(wall("OFF"), "ok WALL=OFF");
}

TEST_F(Hold, PowerIsTriedOnADisplayThatHasNeverAnswered) {
  faults.silent = true;
  auto settings = display();
  settings.hold = {{"POW", "ON"}};
  configure({settings});
  EXPECT_TRUE(run_until([&] { return site.count("POW=1") > 0; }, 15s));
}

TEST_F(Hold, UnlessPowerIsHeld) {
  swap_for("EP6524K", {.on = false});
  hold({{"POW", "ON"}, {"FST", "Low"}});
  run_for(10s);
  EXPECT_EQ(held("POW"), 1);
  EXPECT_EQ(summary(set("POW", "OFF")), "held:POW");
  EXPECT_EQ(log.count("FST can't be held"), 1);
}

}  // namespace
}  // namespace planar::testing
