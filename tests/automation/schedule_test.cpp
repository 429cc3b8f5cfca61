#include "driver/state/calendar.hpp"
#include "tests/automation/building.hpp"

namespace planar::testing {
namespace {

class ASchedule : public OneSign {
 protected:
  ASchedule() { change("POW", "OFF"); }

  std::string next() const {
    const auto& change = programme().next;
    return change ? driver::timestamp_text(change->time) + ' ' + change->scene : "none";
  }
  void go_to(std::string_view timestamp) { jump(driver::parse_timestamp(timestamp).value() - wall_time()); }
};

TEST_F(ASchedule, WritesEachTimeOnceAndSaysThatItDid) {
  start("", opening_hours);
  EXPECT_EQ(next(), "2027-01-04T07:00:00.000Z day");
  run_until("06:59:59");
  EXPECT_THAT(writes(), IsEmpty());
  run_for(10s);
  EXPECT_EQ(shows("POW MIN BRI"), "POW=ON MIN=DP1 BRI=70");
  change("MIN", "OPS");
  run_until("23:00");
  EXPECT_THAT(writes(), ElementsAre("POW=1", "MIN=13", "BRI=70", "BRI=40", "POW=0"));
  EXPECT_THAT(gateway->events,
              ::testing::IsSupersetOf({"schedule (hours): POW OFF>ON", "schedule (hours): MIN HDMI1>DP1",
                                       "schedule (hours): BRI 70>40", "schedule (hours): POW ON>OFF"}));
  EXPECT_EQ(next(), "2027-01-05T07:00:00.000Z day");
}

TEST_F(ASchedule, MakesUpForAGatewayThatWasDownAndRepeatsNothing) {
  start("", opening_hours);
  run_until("06:59:56");
  crash();
  run_for(8s);
  restart();
  EXPECT_EQ(shows("POW MIN"), "POW=ON MIN=DP1");
  crash();
  change("POW", "OFF");
  writes();
  restart();
  run_for(1h);
  EXPECT_THAT(writes(), IsEmpty());
}

TEST_F(ASchedule, MakesUpForADisplayThatWasUnpluggedAndIsAProblemMeanwhile) {
  start("", opening_hours);
  site().plugged_in = false;
  run_until("18:00");
  EXPECT_THAT(gateway->problems(),
              HasSubstr("not_as_wanted: on the display tv, Power can't be set to ON for the schedule hours"));
  EXPECT_THAT(audit(),
              UnorderedElementsAre("POW null>ON schedule", HasSubstr("MIN null>DP"), "BRI null>40 schedule"));
  EXPECT_EQ(std::ranges::count(gateway->events, "schedule (hours): POW >offline"), 1);
  site().plugged_in = true;
  run_for(10s);
  EXPECT_THAT(writes(), ElementsAre("POW=1", "MIN=13", "BRI=40"));
  EXPECT_EQ(gateway->problems(), "");
  EXPECT_THAT(audit(), IsEmpty());
}

TEST_F(ASchedule, WakesADisplayThatIsSilentWhenOffAsSoonAsItsLinkIsBack) {
  site().station.faults.sleeps_silently = true;
  start("", opening_hours);
  site().plugged_in = false;
  run_until("09:00");
  site().plugged_in = true;
  run_for(15s);
  EXPECT_EQ(shows("POW MIN"), "POW=ON MIN=DP1");
}

TEST_F(ASchedule, HoldsUpNoRequestWithItsTriesAtWakingADeadDisplay) {
  start("", opening_hours);
  site().station.faults.silent = true;
  run_until("07:01");
  for (int each = 0; each < 40; ++each) {
    run_for(7s);
    const auto began = gateway->rig.now;
    EXPECT_EQ(set(R"({"VOL":3})"), "offline:VOL");
    EXPECT_LT(gateway->rig.now - began, 1s);
  }
}

TEST_F(ASchedule, TellsOfATimeThatItCouldNotMakeUpForAndAppliesItWhenAsked) {
  change("POW", "ON");
  start("", R"([{at: "07:00", scene: night, until: "08:00"}])");
  crash();
  run_until("09:00");
  restart();
  EXPECT_EQ(shows("POW"), "POW=ON");
  EXPECT_THAT(gateway->events, Contains("schedule (hours): POW >expired"));
  EXPECT_EQ(set(R"({"SCHEDULE":"NOW"})"), "ok SCHEDULE=ON POW=OFF");
}

TEST_F(ASchedule, TellsOfAValueThatTheModelLacksWhichCancelsNothingInAScene) {
  swap("tv", "EP6504K", {});
  scenes += "  newer: {input: DP1}\n  hdmi: {input: HDMI2}\n";
  start("", R"([{at: "07:00", scene: newer}, {at: "08:00", scene: hdmi}])");
  run_until("07:01");
  EXPECT_EQ(std::ranges::count(gateway->events, "schedule (hours): MIN >invalid_value"), 1);
  set(R"({"POW":"OFF"})");
  run_until("08:01");
  EXPECT_EQ(set(R"({"SCENE":"newer","POW":"ON"})"), "ok POW=ON skipped:MIN");
  run_for(1min);
  EXPECT_EQ(shows("MIN"), "MIN=HDMI2");
}

TEST_F(ASchedule, OwesWhatPassedWhileTheListOfDisplaysWasEmpty) {
  start("", opening_hours);
  crash();
  configure("displays: []");
  run_until("08:00");
  start("", opening_hours);
  EXPECT_EQ(shows("POW MIN"), "POW=ON MIN=DP1");
}

TEST_F(ASchedule, WakesNoDisplayForASetting) {
  start("", R"([{at: "07:00", scene: evening}])");
  run_until("12:00");
  EXPECT_THAT(writes(), IsEmpty());
  change("POW", "ON");
  run_for(1min);
  EXPECT_THAT(writes(), ElementsAre("BRI=40"));
}

TEST_F(ASchedule, OwesNothingAfterARequestForThatSettingOrAfterUntil) {
  start("", R"([{at: "07:00", scene: loud, until: "09:00"}])");
  run_until("08:00");
  EXPECT_EQ(set(R"({"POW":"ON","VOL":5})"), "ok POW=ON VOL=5");
  run_for(10s);
  EXPECT_EQ(shows("VOL BRI"), "VOL=5 BRI=100");
  set(R"({"POW":"OFF","BRI":1})");
  run_for(25h + 1min);
  EXPECT_THAT(audit(), IsEmpty());
  change("POW", "ON");
  run_for(1min);
  EXPECT_EQ(shows("VOL BRI"), "VOL=5 BRI=1");
}

TEST_F(ASchedule, LetsAPowerOffLapseAfterTwoHoursThatWereNotPaused) {
  change("POW", "ON");
  start("", R"([{at: "19:00", scene: night}])");
  const auto power_if_back_at = [&](std::string_view time) {
    run_until("18:00");
    change("POW", "ON");
    run_for(1min);
    site().plugged_in = false;
    run_until(time);
    site().plugged_in = true;
    run_for(10s);
    return shows("POW");
  };
  EXPECT_EQ(power_if_back_at("20:59"), "POW=OFF");
  EXPECT_EQ(power_if_back_at("21:01"), "POW=ON");

  EXPECT_EQ(set(R"({"SCHEDULE":"OFF"})"), "ok SCHEDULE=OFF");
  run_until("19:00");
  run_for(9h);
  crash();
  restart();
  EXPECT_TRUE(programme().is_paused);
  EXPECT_EQ(shows("POW"), "POW=ON");
  EXPECT_EQ(set(R"({"SCHEDULE":"ON"})"), "ok SCHEDULE=ON POW=OFF");
}

TEST_F(ASchedule, OwesNoValueThatIsHeldOrRefused) {
  site().station.faults.refuses = {"BRI"};
  change("BRI", "1");
  start(", hold: {MIN: HDMI1}", opening_hours);
  run_until("12:00");
  EXPECT_THAT(writes(), ElementsAre("POW=1", "BRI=70"));
  EXPECT_THAT(
      gateway->problems(),
      HasSubstr("Brightness can't be set to 70 for the schedule hours, since the display refuses it"));
  EXPECT_THAT(audit(), ElementsAre("BRI 1>70 schedule"));
  change("BRI", "70");
  run_for(2h);
  EXPECT_EQ(gateway->problems(), "");
}

TEST_F(ASchedule, GivesUpOnASettingThatGetsNoReply) {
  site().station.faults.lacks = {"BRI"};
  start("", opening_hours);
  run_until("12:00");
  EXPECT_LE(site().count("BRI=70"), 9);
  EXPECT_EQ(shows("MIN"), "MIN=DP1");
  EXPECT_THAT(gateway->problems(), HasSubstr("Brightness can't be set to 70"));
}

TEST_F(ASchedule, OwesNoTimeFromBeforeItKnewOfIt) {
  start("", R"([{at: "07:00", scene: night}])");
  crash();
  run_until("09:00");
  start("", R"([{at: "07:00", scene: night}, {at: "08:00", scene: day}])");
  start("", R"([{at: "08:30", scene: day}])");
  EXPECT_EQ(shows("POW"), "POW=OFF");

  const auto yaml = [&](std::string_view targets) {
    return fmt::format(
        "displays: [{{id: tv, address: tv}}, {{id: other, address: other}}]\nscenes:{}schedules: {{hours: "
        "{{for: {}, timezone: UTC, times: [{{at: '09:05', scene: day}}]}}}}",
        scenes, targets);
  };
  install("other", "EP6524K", {.on = false});
  configure(yaml("other"));
  crash();
  run_until("09:10");
  configure(yaml("[other, tv]"));
  EXPECT_EQ(shows("POW") + ' ' + shows("POW", "other"), "POW=OFF POW=ON");
}

TEST_F(ASchedule, WithNoStateDirectoryRunsButMakesUpForNoTimeBeforeItsStart) {
  disk = Disk::none;
  start("", opening_hours);
  crash();
  run_until("07:01");
  restart();
  EXPECT_EQ(shows("POW"), "POW=OFF");
  run_until("07:00:10");
  EXPECT_EQ(shows("POW"), "POW=ON");
}

TEST_F(ASchedule, MakesUpOnceAStoreThatWasOutOfReachAtTheStartIsBack) {
  start("", opening_hours);
  crash();
  run_until("07:01");
  disk = Disk::failed;
  restart();
  set(R"({"POW":"ON","BRI":5})");
  let_disk(Disk::working);
  run_for(10s);
  EXPECT_EQ(shows("MIN BRI"), "MIN=DP1 BRI=5");
}

TEST_F(ASchedule, LeavesOutItsWeeklyTimesOnClosedDaysAndRunsItsDates) {
  start("", R"([{at: "07:00", scene: day}, {date: 2027-01-06, at: "09:00:30", scene: loud}])",
        ", except: [2027-01-04, 2027-01-05..2027-02-01]");
  EXPECT_EQ(next(), "2027-01-06T09:00:30.000Z loud");
  run_for(72h);
  EXPECT_EQ(next(), "2027-02-02T07:00:00.000Z day");
  EXPECT_THAT(writes(), IsEmpty());
  EXPECT_THAT(audit(), Contains("VOL null>90 schedule"));
}

TEST_F(ASchedule, RunsASkippedTimeAtTheNextMomentAndARepeatedOneOnce) {
  change("POW", "ON");
  go_to("2027-03-27T12:00:00Z");
  start("", R"([{at: "02:45", scene: evening}, {at: "02:15", scene: loud}])", ", timezone: Europe/Berlin");
  EXPECT_EQ(next(), "2027-03-28T01:00:00.000Z evening");
  run_until("01:00:05");
  EXPECT_EQ(shows("VOL BRI"), "VOL=90 BRI=40");

  go_to("2027-10-30T12:00:00Z");
  run_for(1min);
  EXPECT_EQ(next(), "2027-10-31T00:15:00.000Z loud");
  writes();
  run_until("12:00");
  EXPECT_THAT(writes(), ElementsAre("VOL=90", "BRI=100", "BRI=40"));
}

TEST_F(ASchedule, RepeatsNothingAfterAJumpBackAndIsNotSilencedByAVisitTo2035) {
  start("", opening_hours);
  run_until("07:30");
  change("POW", "OFF");
  jump(-1h);
  run_until("08:00");
  EXPECT_EQ(shows("POW"), "POW=OFF");

  go_to("2035-06-01T23:00:00Z");
  run_for(1min);
  crash();
  go_to("2027-01-05T06:00:00Z");
  restart();
  EXPECT_THAT(audit(), IsEmpty());
  run_until("07:00:10");
  EXPECT_EQ(shows("POW"), "POW=ON");
}

TEST_F(ASchedule, RunsNothingWhileTheClockIsInDoubtAndSaysSo) {
  start("", opening_hours);
  crash();
  go_to("1970-01-01T06:59:00Z");
  restart();
  run_for(5min);
  EXPECT_EQ(
      gateway->problems(),
      "not_as_wanted: no schedule runs for now, since this host's clock says 1970, which can't be right");
  EXPECT_EQ(set(R"({"SCHEDULE":"NOW"})"), "invalid_value:SCHEDULE");
  EXPECT_EQ(next(), "none");

  bool is_synchronised = false;
  gateway->rig.environment.awaits_time_sync = [&] { return !is_synchronised; };
  go_to("2027-01-04T08:00:00Z");
  run_for(1min);
  EXPECT_THAT(gateway->problems(), HasSubstr("has yet to synchronise its clock"));
  EXPECT_THAT(writes(), IsEmpty());
  is_synchronised = true;
  run_for(15s);
  EXPECT_EQ(gateway->problems() + shows("POW"), "POW=ON");
}

TEST_F(ASchedule, LaterInTheFileWinsAtTheSameMomentAndEachDisplayHasItsZone) {
  install("east");
  change("POW", "ON");
  configure(
      "defaults: {groups: all}\ndisplays: [{id: tv, address: tv, timezone: UTC}, {id: east, address: east, "
      "timezone: Asia/Kolkata}]\nscenes:" +
      scenes + R"(schedules:
  z: {for: all, times: [{at: "11:35", scene: loud}]}
  a: {for: [all], times: [{at: "11:35", scene: evening}]})");
  EXPECT_EQ(programme().next->schedule, "a");
  run_until("06:06");
  EXPECT_THAT(writes("east"), ElementsAre("VOL=90", "BRI=40"));
  EXPECT_THAT(writes(), IsEmpty());
}

TEST_F(ASchedule, AppliesWhatItSaysForThisMomentWhenAskedEvenIfPaused) {
  run_until("18:00");
  start("", opening_hours);
  set(R"({"SCHEDULE":"OFF"})");
  EXPECT_EQ(set(R"({"SCHEDULE":"NOW"})"), "ok SCHEDULE=OFF POW=ON MIN=DP1 BRI=40");
  run_until("23:00");
  EXPECT_EQ(shows("POW"), "POW=ON");
  set(R"({"SCHEDULE":"now"})");
  EXPECT_EQ(shows("POW"), "POW=OFF");
}

TEST_F(ASchedule, IsNoCommandOfADisplayWithoutOneUnlessThroughAGroup) {
  start(", groups: all");
  EXPECT_EQ(set(R"({"SCHEDULE":"OFF"})"), "unknown_command:SCHEDULE");
  EXPECT_EQ(set(R"({"SCHEDULE":"OFF"})", "all"), "ok skipped:SCHEDULE");
}

TEST_F(ASchedule, ForgetsWhatItOwedADisplayThatHasLeftIt) {
  start("", R"([{at: "07:00", scene: evening}])");
  run_until("08:00");
  set(R"({"SCHEDULE":"OFF"})");
  start();
  start("", R"([{at: "07:00", scene: evening}])");
  EXPECT_FALSE(programme().is_paused);
  EXPECT_THAT(audit(), IsEmpty());
}

TEST_F(ASchedule, WritesNothingToTheWrongUnit) {
  change("POW", "ON");
  start(", expected_serial: OTHER", opening_hours);
  run_until("20:00");
  EXPECT_THAT(writes(), IsEmpty());
}

}  // namespace
}  // namespace planar::testing
