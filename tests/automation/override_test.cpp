#include "tests/automation/building.hpp"

namespace planar::testing {
namespace {

class AnOverride : public OneSign {
 protected:
  std::string override_with(std::string_view value) {
    return set(fmt::format(R"({{"OVERRIDE":"{}"}})", value));
  }
  std::string picture() { return shows("POW MIN VOL"); }

  const std::string all_hands = "POW=ON MIN=HDMI2 VOL=40";
};

TEST_F(AnOverride, HoldsItsValuesAndPutsBackWhatWasThere) {
  start();
  change("VOL", "11");
  EXPECT_EQ(override_with("all-hands"), "ok OVERRIDE=all-hands MIN=HDMI2 VOL=40");
  EXPECT_EQ(set(R"({"VOL":5})"), "held:VOL");
  EXPECT_EQ(set(R"({"POW":"OFF"})"), "held:POW");
  EXPECT_EQ(set(R"({"VOL":40,"BRI":9})"), "ok VOL=40 BRI=9");
  change("MIN", "OPS");
  change("POW", "OFF");
  run_for(1min);
  EXPECT_EQ(picture(), all_hands);

  EXPECT_EQ(override_with("release"), "ok OVERRIDE=INACTIVE POW=ON MIN=HDMI1 VOL=11");
  EXPECT_EQ(shows("BRI"), "BRI=9");
  run_for(5s);
  EXPECT_THAT(gateway->events,
              ::testing::IsSupersetOf(
                  {"mqtt: OVERRIDE INACTIVE>all-hands", "override (all-hands): MIN HDMI1>HDMI2",
                   "override (all-hands): MIN HDMI2>HDMI1", "mqtt: OVERRIDE all-hands>INACTIVE"}));
  EXPECT_THAT(stored, Not(Contains(::testing::Key("tv"))));
}

TEST_F(AnOverride, NoticesAChangeToARareSettingWithinOnePoll) {
  start();
  override_with("loud");
  change("BRI", "3");
  run_for(21s);
  EXPECT_EQ(shows("BRI"), "BRI=100");
  override_with("INACTIVE");
  writes();
  run_for(5min);
  EXPECT_LE(site().count("BRI"), 1);
}

TEST_F(AnOverride, OutranksAHoldWhichIsRightAgainBeforeThePowerGoesOff) {
  change("POW", "OFF");
  start(", hold: {MIN: HDMI1}");
  override_with("all-hands");
  run_for(10min);
  EXPECT_EQ(picture(), all_hands);
  EXPECT_THAT(audit(), IsEmpty());
  EXPECT_EQ(set(R"({"MIN":"HDMI2"})"), "ok MIN=HDMI2");
  writes();
  override_with("RELEASE");
  EXPECT_THAT(writes(), ElementsAre("MIN=9", "VOL=30", "POW=0"));
}

TEST_F(AnOverride, ThatTurnsOffDoesSoLastAndItsReleaseTurnsOnFirst) {
  start(", hold: {POW: ON}");
  override_with("blackout");
  run_for(10min);
  override_with("RELEASE");
  EXPECT_THAT(writes(), ElementsAre("VOL=0", "POW=0", "POW=1", "VOL=30"));
}

TEST_F(AnOverride, WritesNothingUntilWhatItSavedIsStored) {
  start();
  let_disk(Disk::hanging);
  gateway->send(driver::Source::mqtt, "tv", "set", R"({"OVERRIDE":"all-hands"})");
  run_for(4s);
  EXPECT_THAT(writes(), IsEmpty());
  EXPECT_THAT(gateway->results[driver::Source::mqtt], IsEmpty());
  let_disk(Disk::working);
  EXPECT_THAT(stored["tv"], HasSubstr(R"("values":{"MIN":"HDMI1","POW":"ON","VOL":"30"})"));
  run_for(1s);
  EXPECT_EQ(picture(), all_hands);
  EXPECT_THAT(gateway->results[driver::Source::mqtt], ElementsAre("ok"));
}

TEST_F(AnOverride, RunsWithAStoreThatHasFailedOrWithNone) {
  for (const auto state : {Disk::failed, Disk::none}) {
    crash();
    disk = state;
    start();
    override_with("all-hands");
    EXPECT_EQ(picture(), all_hands);
    override_with("RELEASE");
    EXPECT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30");
  }
}

TEST_F(AnOverride, KeepsWhatAnEarlierRunSavedIfTheStoreComesBackLate) {
  start();
  override_with("all-hands");
  crash();
  disk = Disk::failed;
  restart();
  override_with("loud");
  let_disk(Disk::working);
  EXPECT_EQ(programme().overriding, "loud");
  override_with("RELEASE");
  EXPECT_EQ(shows("MIN VOL BRI"), "MIN=HDMI1 VOL=30 BRI=70");
}

TEST_F(AnOverride, IsNotSaidToBeInactiveBeforeTheStoreHasAnswered) {
  start();
  override_with("loud");
  crash();
  disk = Disk::hanging;
  restart();
  Timer answer(gateway->timers, [&] { let_disk(Disk::working); });
  answer.set_in(2s);
  EXPECT_EQ(ask("get", R"(["OVERRIDE"])"), "ok OVERRIDE=loud");
}

TEST_F(AnOverride, ItsResultsComeAsSoonAsAllIsWrittenAndStored) {
  start();
  const auto began = gateway->rig.now;
  override_with("blackout");
  override_with("RELEASE");
  override_with("loud");
  override_with("RELEASE");
  EXPECT_LT(gateway->rig.now - began, 5s);
}

TEST_F(AnOverride, ASecondKeepsWhatTheFirstSaved) {
  change("POW", "OFF");
  start();
  override_with("all-hands");
  override_with("loud");
  EXPECT_EQ(shows("POW MIN VOL BRI"), "POW=ON MIN=HDMI2 VOL=90 BRI=100");
  override_with("RELEASE");
  EXPECT_EQ(shows("POW MIN VOL BRI"), "POW=OFF MIN=HDMI1 VOL=30 BRI=70");
}

TEST_F(AnOverride, MergesItsReleaseWithWhatTheSchedulesOwe) {
  start("", R"([{at: "07:00", scene: day}, {at: "08:00", scene: night}])");
  override_with("all-hands");
  run_until("15:00");
  EXPECT_EQ(picture(), all_hands);
  EXPECT_THAT(writes(), ElementsAre("MIN=10", "VOL=40", "BRI=70"));
  override_with("RELEASE");
  EXPECT_THAT(writes(), ElementsAre("MIN=13", "VOL=30", "POW=0"));
}

TEST_F(AnOverride, EndsAfterItsDurationWhateverTheClockDoesAndAcrossACrash) {
  start();
  override_with("all-hands 2h");
  jump(5h);
  run_for(1h);
  crash();
  run_for(30min);
  restart();
  run_for(29min);
  EXPECT_EQ(picture(), all_hands);
  run_for(1min);
  EXPECT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30");
  EXPECT_EQ(programme().overriding, "");
}

TEST_F(AnOverride, ReachesADisplayThatReturnsAndSoDoesItsRelease) {
  start();
  site().plugged_in = false;
  run_for(1min);
  EXPECT_EQ(override_with("all-hands"), "ok OVERRIDE=all-hands pending:POW pending:MIN pending:VOL");
  EXPECT_THAT(gateway->problems(), HasSubstr("Power can't be set to ON for the override all-hands"));
  run_for(1h);
  site().plugged_in = true;
  run_for(10s);
  EXPECT_EQ(gateway->problems() + picture(), all_hands);

  site().plugged_in = false;
  run_for(1min);
  EXPECT_EQ(override_with("RELEASE"), "ok OVERRIDE=INACTIVE pending:POW pending:MIN pending:VOL");
  run_for(1min);
  EXPECT_THAT(gateway->problems(), HasSubstr("Power can't be set to ON after the override all-hands"));
  EXPECT_THAT(audit(), Contains("MIN HDMI2>HDMI1 override"));
  crash();
  run_for(72h);
  site().plugged_in = true;
  restart();
  EXPECT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30");
}

TEST_F(AnOverride, LeavesOnADisplayThatWasOnlyCutOffWheneverItReturns) {
  start();
  for (auto away = 30s; away < 150s; away += 7s) {
    site().station.faults.silent = true;
    run_for(1min);
    gateway->send(driver::Source::mqtt, "tv", "set", R"({"OVERRIDE":"all-hands"})");
    run_for(away);
    site().station.faults.silent = false;
    run_for(1min);
    ASSERT_EQ(picture(), all_hands) << away / 1s;
    override_with("RELEASE");
    ASSERT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30") << away / 1s;
  }
}

TEST_F(AnOverride, TurnsOffAgainADisplayThatWasAsleepAndCutOff) {
  site().station.faults.sleeps_silently = true;
  start();
  set(R"({"POW":"OFF"})");
  site().plugged_in = false;
  run_for(1min);
  override_with("all-hands");
  run_for(5min);
  site().plugged_in = true;
  run_for(1min);
  EXPECT_EQ(picture(), all_hands);
  override_with("RELEASE");
  EXPECT_EQ(picture(), "POW=OFF MIN=HDMI1 VOL=30");
}

TEST_F(AnOverride, PutsAValueBackIfWhatWasOwedInItsPlaceLapses) {
  start("", R"([{at: "07:00", scene: evening, until: "08:00"}])");
  override_with("loud");
  set(R"({"POW":"OFF"})");
  run_until("07:30");
  override_with("RELEASE");
  run_until("08:30");
  change("POW", "ON");
  run_for(1min);
  EXPECT_EQ(shows("VOL BRI"), "VOL=30 BRI=70");
}

TEST_F(AnOverride, ItsReleaseGivesWayToARequestOnlyIfThatIsWritten) {
  start();
  override_with("loud");
  site().plugged_in = false;
  run_for(1min);
  override_with("RELEASE");
  EXPECT_EQ(set(R"({"VOL":21})"), "offline:VOL");
  site().plugged_in = true;
  run_for(1min);
  EXPECT_EQ(shows("VOL BRI"), "VOL=30 BRI=70");

  for (auto later = 0ms; later < 200ms; later += 5ms) {
    override_with("loud");
    gateway->send(driver::Source::mqtt, "tv", "set", R"({"OVERRIDE":"RELEASE"})");
    run_for(later);
    EXPECT_EQ(set(R"({"VOL":21,"BRI":22})"), "ok VOL=21 BRI=22");
    run_for(5s);
    ASSERT_EQ(shows("VOL BRI"), "VOL=21 BRI=22") << later / 1ms;
    set(R"({"VOL":30,"BRI":70})");
  }
}

TEST_F(AnOverride, IsPutBackBeforeAHoldTurnsTheDisplayOff) {
  start(", hold: {POW: OFF}");
  override_with("all-hands");
  EXPECT_EQ(picture(), all_hands);
  override_with("RELEASE");
  EXPECT_EQ(picture(), "POW=OFF MIN=HDMI1 VOL=30");
}

TEST_F(AnOverride, WakesASilentDisplayThatWasNeverSeenAndTurnsItOffAgain) {
  site().station.faults.sleeps_silently = true;
  change("POW", "OFF");
  start();
  override_with("all-hands");
  EXPECT_EQ(picture(), all_hands);
  override_with("RELEASE");
  EXPECT_EQ(picture(), "POW=OFF MIN=HDMI1 VOL=30");
}

TEST_F(AnOverride, PutsItsSavedValuesOnlyOnTheUnitThatTheyCameFrom) {
  start();
  change("VOL", "11");
  override_with("all-hands");
  swap("tv", "EP6504K", {.number = 2});
  EXPECT_EQ(picture(), all_hands);
  override_with("RELEASE");
  EXPECT_EQ(shows("VOL"), "VOL=30");

  change("VOL", "12");
  override_with("all-hands");
  site().plugged_in = false;
  override_with("RELEASE");
  writes();
  swap("tv", "EP6504K", {.number = 3});
  EXPECT_THAT(writes(), IsEmpty());
  EXPECT_EQ(gateway->rig.log.count("so it is not put back on the unit SIM0000000003"), 1);
}

TEST_F(AnOverride, DoesNotGoOnWithAWriteOnceAnotherUnitHasTakenThePlace) {
  start();
  change("VOL", "11");
  override_with("loud");
  site().station.faults.glitches.push_back(
      {simulator::Glitch::Kind::hang_up, "BRI", protocol::FrameType::write});
  writes();
  gateway->send(driver::Source::mqtt, "tv", "set", R"({"OVERRIDE":"RELEASE"})");
  while (site().count("BRI=70") == 0) run_for(1ms);
  site().panel() = make_panel("EP6524K", gateway->rig.now, {.number = 2});
  change("BRI", "5");
  run_for(1min);
  EXPECT_EQ(shows("VOL BRI"), "VOL=30 BRI=5");
}

TEST_F(AnOverride, IsReleasedWhenItsSceneOrItsDisplayLeaves) {
  start();
  override_with("all-hands");
  const auto before = std::exchange(scenes, " {other: {VOL: 1}}\n");
  start();
  EXPECT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30");

  scenes = before;
  start();
  override_with("blackout");
  configure("displays: [{id: renamed, address: tv}]");
  EXPECT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30");
  EXPECT_EQ(gateway->rig.fleet.find("tv"), nullptr);
  EXPECT_TRUE(gateway->rig.is_online("renamed"));
}

TEST_F(AnOverride, IsReleasedIfAllScenesLeftWhileTheGatewayWasDown) {
  start();
  override_with("all-hands");
  crash();
  configure("displays: [{id: tv, address: tv}]");
  EXPECT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30");
}

TEST_F(AnOverride, OfADisplayThatLeftWhileUnreachableIsPutBackIfItReturns) {
  start();
  override_with("all-hands");
  site().plugged_in = false;
  run_for(1min);
  configure("displays: [{id: other, address: other}]");
  EXPECT_EQ(gateway->rig.fleet.find("tv"), nullptr);
  EXPECT_EQ(
      gateway->rig.log.count("it has left the configuration before all that the override all-hands changed"),
      1);
  site().plugged_in = true;
  start();
  EXPECT_EQ(picture(), "POW=ON MIN=HDMI1 VOL=30");
}

TEST_F(AnOverride, SaysWhatTheDisplayRefusesAndRunsPastWhatItWontTell) {
  site().station.faults.refuses = {"MIN"};
  site().station.faults.lacks = {"BRI"};
  start();
  EXPECT_EQ(override_with("all-hands"), "OVERRIDE=all-hands VOL=40 refused:MIN");
  EXPECT_THAT(gateway->problems(), HasSubstr("Input can't be set to HDMI2 for the override all-hands"));
  EXPECT_THAT(audit(), ElementsAre("MIN HDMI1>HDMI2 override"));
  override_with("loud");
  EXPECT_EQ(shows("VOL"), "VOL=90");
  override_with("RELEASE");
  EXPECT_EQ(gateway->problems() + shows("VOL"), "VOL=30");
}

TEST_F(AnOverride, RefusesWhatIsNoSceneOrNoDuration) {
  start();
  for (const auto* value :
       {"", "nope", "none", "all-hands soon", "all-hands 0", "all-hands 2", "all-hands 400d", "RELEASE 2h"})
    EXPECT_EQ(override_with(value), "invalid_value:OVERRIDE") << value;
  EXPECT_EQ(override_with("RELEASE"), "ok OVERRIDE=INACTIVE");
  EXPECT_THAT(writes(), IsEmpty());
}

TEST_F(AnOverride, ThatTheStoreHasGarbledIsLeftOutWithAWarning) {
  stored = {{"tv", R"({"override":7})"}, {"", "["}};
  start();
  EXPECT_EQ(gateway->rig.log.count("can't be read, and is left out"), 2);
  EXPECT_EQ(override_with("loud"), "ok OVERRIDE=loud VOL=90 BRI=100");
}

}  // namespace
}  // namespace planar::testing
