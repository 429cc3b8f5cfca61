#include "tests/automation/building.hpp"

namespace planar::testing {
namespace {

using AScene = OneSign;

TEST_F(AScene, GivesEachModelWhatItHas) {
  install("old", "EP6504K", {.on = false});
  configure("defaults: {groups: all}\ndisplays: [{id: tv, address: tv}, {id: old, address: old}]\nscenes:" +
            scenes);
  EXPECT_EQ(set(R"({"SCENE":"day"})", "all"), "ok POW=ON MIN=DP BRI=70; ok POW=ON MIN=DP1 BRI=70");
  EXPECT_EQ(set(R"({"scene":"Standard"})", "all"),
            "ok LED=OFF EDH=1080p BRI=55 skipped:EH1; ok LED=OFF EH1=1080p BRI=55 skipped:EDH");
}

TEST_F(AScene, WritesAllButWhatIsHeld) {
  start(", hold: {MIN: HDMI1}");
  EXPECT_EQ(set(R"({"SCENE":"all-hands"})"), "POW=ON VOL=40 held:MIN");
  start(", hold: {POW: ON}");
  EXPECT_EQ(set(R"({"SCENE":"blackout"})"), "VOL=0 held:POW");
  EXPECT_EQ(shows("POW MIN VOL"), "POW=ON MIN=HDMI1 VOL=0");
}

TEST_F(AScene, TurnsOffLastAndSucceedsOnADisplayThatIsAsleep) {
  site().station.faults.sleeps_silently = true;
  start();
  EXPECT_EQ(set(R"({"SCENE":"blackout"})"), "ok VOL=0 POW=OFF");
  run_for(2min);
  ASSERT_EQ(gateway->rig.fleet.find("tv")->status(), driver::Status::asleep);
  EXPECT_EQ(set(R"({"SCENE":"night"})"), "ok POW=OFF");
  EXPECT_EQ(set(R"({"SCENE":"evening"})"), "offline:SCENE");
  EXPECT_THAT(writes(), ElementsAre("VOL=0", "POW=0"));
}

TEST_F(AScene, YieldsToTheRequestsOwnValues) {
  start();
  EXPECT_EQ(set(R"({"SCENE":"all-hands","volume":7})"), "ok POW=ON MIN=HDMI2 VOL=7");
  writes();
  EXPECT_EQ(set(R"({"SCENE":"day","VOL":700})"), "invalid_value:VOL");
  EXPECT_EQ(set(R"({"OVERRIDE":"day","NOPE":1})"), "unknown_command:NOPE");
  EXPECT_EQ(set(R"({"SCENE":"dawn","VOL":1})"), "invalid_value:SCENE");
  EXPECT_THAT(writes(), IsEmpty());
  EXPECT_EQ(programme().overriding, "");
}

TEST_F(AScene, TakesTheUsersNameForAnInput) {
  scenes += "  player: {input: Signage player}\n";
  start(", input_names: {OPS: Signage player}");
  EXPECT_EQ(set(R"({"SCENE":"player"})"), "ok MIN=OPS");
}

TEST_F(AScene, HasNoStateWhereTheOtherTwoHave) {
  start("", opening_hours);
  EXPECT_EQ(ask("get", R"(["SCENE"])"), "write_only:SCENE");
  EXPECT_EQ(ask("get", R"(["OVERRIDE","VOL","SCHEDULE"])"), "ok OVERRIDE=INACTIVE SCHEDULE=ON VOL=30");
}

TEST_F(AScene, IsNoCommandWhereThereAreNone) {
  configure("displays: [{id: tv, address: tv}]");
  for (const std::string command : {"SCENE", "OVERRIDE", "SCHEDULE"})
    EXPECT_EQ(set(fmt::format(R"({{"{}":"OFF"}})", command)), "unknown_command:" + command);
  EXPECT_EQ(gateway->rig.fleet.find("tv")->programme(), nullptr);
  EXPECT_THAT(stored, IsEmpty());
}

}  // namespace
}  // namespace planar::testing
