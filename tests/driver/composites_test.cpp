#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

using namespace std::chrono;

class Composites : public OneDisplay {
 protected:
  void use_clock(sys_seconds time) { swap_for("EP6504K", {.clock = time}); }
  std::string clock_held() {
    return fmt::format("{}-{}-{} {}:{}", held("RTY"), held("RTM"), held("RTD"), held("RTH"), held("RTN"));
  }
  void keep_clock_in_oslo() {
    auto settings = display();
    settings.sync_clock = true;
    settings.timezone = "Europe/Oslo";
    start(settings);
  }
};

TEST_F(Composites, AreWrittenPartByPartAndPublishedWhole) {
  swap_for("EP6504K");
  start(unguarded());
  EXPECT_EQ(summary(set_all({{"TUE_OFF", "7:30"}, {"DNS", "192.0.2.8"}, {"POWER_ON_DELAY", "1.50"}})),
            "ok TUE_OFF=07:30 DNS=192.0.2.8 POWER_ON_DELAY=1.5");
  EXPECT_THAT(site.writes(),
              ElementsAre("EFH=7", "EFM=30", "FD1=192", "FD2=0", "FD3=2", "FD4=8", "POD=1", "POE=10"));
  run_for(5s);
  EXPECT_THAT(published["TUE_OFF"], ElementsAre("00:00", "07:30"));
  EXPECT_THAT(published["DNS"], ElementsAre("0.0.0.0", "192.0.2.8"));
  EXPECT_EQ(state("EFM"), "30");
}

TEST_F(Composites, FollowAWriteOfOnePart) {
  start();
  set("NNH", "6");
  EXPECT_TRUE(state_becomes("MON_ON", "06:00", 1s));
}

TEST_F(Composites, FollowAGetOfOnePart) {
  start();
  change("NNH", 6);
  get("NNH");
  EXPECT_TRUE(state_becomes("MON_ON", "06:00", 1s));
}

TEST_F(Composites, EachAddressHasItsOwnFourBytes) {
  start(unguarded());
  EXPECT_TRUE(set_all({{"NETMASK", "255.255.254.0"}, {"GATEWAY", "192.0.2.1"}}).ok());
  EXPECT_THAT(site.writes(),
              ElementsAre("MK1=255", "MK2=255", "MK3=254", "MK4=0", "GW1=192", "GW2=0", "GW3=2", "GW4=1"));
}

TEST_F(Composites, AHalfWrittenAddressIsNotPutIntoEffect) {
  start(unguarded());
  faults.refuses = {"IP3"};
  EXPECT_EQ(summary(set_all({{"IP", "192.0.2.21"}, {"SNS", "PRESS"}, {"VOL", "5"}})),
            "VOL=5 refused:IP cancelled:SNS");
  EXPECT_THAT(site.writes(), ElementsAre("IP1=192", "IP2=0", "IP3=2", "VOL=5"));
}

TEST_F(Composites, SurviveALostReplyMidWay) {
  start(unguarded());
  on_next_write("IP3", Glitch::drop_reply);
  EXPECT_EQ(summary(set("IP", "192.0.2.21")), "ok IP=192.0.2.21");
  EXPECT_THAT(published["IP"], ElementsAre("0.0.0.0", "192.0.2.21"));
}

TEST_F(Composites, AWriteThatFailsPartWaySaysWhatWasWritten) {
  start(unguarded());
  faults.lacks = {"IP3"};
  const auto result = set("IP", "192.0.2.21");
  EXPECT_EQ(summary(result), "timeout:IP");
  EXPECT_THAT(result.errors[0].message, HasSubstr("written before it: IP1=192, IP2=0"));
  EXPECT_EQ(summary(get("IP")), "timeout:IP");
  run_for(10min);
  EXPECT_THAT(published["IP"], ElementsAre("0.0.0.0")) << "nor is a half-read one published";
  EXPECT_EQ(held("IP4"), 0);
}

TEST_F(Composites, TheClockNeverPassesThroughAnImpossibleDate) {
  use_clock(sys_days{2026y / 1 / 31});
  start();
  for (const std::string time :
       {"2028-02-29T14:05", "2027-03-31T23:59", "2027-04-30T00:00", "2027-02-28T12:00", "2027-12-31T01:02"}) {
    EXPECT_EQ(summary(set("CLOCK", time)), "ok CLOCK=" + time);
    EXPECT_EQ(state("CLOCK"), time);
  }
  EXPECT_EQ(clock_held(), "27-12-31 1:2");
}

TEST_F(Composites, TheClockIsNeverTornByARollOver) {
  start();
  for (int lead = 0; lead < 70; lead += 3) {
    change("RTM", 12), change("RTD", 31), change("RTY", 26), change("RTH", 23), change("RTN", 59);
    run_for(1min - lead * 1ms);
    EXPECT_THAT(summary(get("CLOCK")),
                ::testing::AnyOf("ok CLOCK=2026-12-31T23:59", "ok CLOCK=2027-01-01T00:00"));
  }
}

TEST_F(Composites, TheClockIsRightThoughItRollsOverWhileItIsWritten) {
  start();
  for (int lead = 0; lead < 120; lead += 4) {
    change("RTH", 23), change("RTN", 59);
    run_for(1min - lead * 1ms);
    EXPECT_EQ(summary(set("CLOCK", "2026-06-15T10:20")), "ok CLOCK=2026-06-15T10:20") << lead;
    EXPECT_EQ(clock_held(), "26-6-15 10:20");
  }
}

TEST_F(Composites, NowAndDriftGoByTheDisplaysTimeZone) {
  auto settings = display();
  settings.timezone = "Asia/Kolkata";
  start(settings);
  EXPECT_EQ(summary(get("CLOCK_DRIFT")), "ok CLOCK_DRIFT=-330");
  EXPECT_EQ(summary(set("CLOCK", "NOW")), "ok CLOCK=2026-01-01T05:30");
  EXPECT_EQ(state("CLOCK_DRIFT"), "0");
}

TEST_F(Composites, SyncClockWritesOnlyWhenItHasDrifted) {
  use_clock(sys_days{2026y / 1 / 1} + 1h + 50s);
  keep_clock_in_oslo();
  run_for(2h);
  EXPECT_THAT(site.writes(), IsEmpty());
  change("RTN", held("RTN") + 2);
  run_for(1min);
  // It is 3:01:04, and the display's seconds start from 0 when it is set.
  EXPECT_THAT(clock_held(), ::testing::AnyOf("26-1-1 3:0", "26-1-1 3:1"));
  site.forget();
  run_for(2h);
  EXPECT_THAT(site.writes(), IsEmpty());
}

TEST_F(Composites, SyncClockFollowsDaylightSavingTime) {
  for (const auto& [day, before, after] : {std::tuple{2026y / 3 / 29, "26-3-29 1:59", "26-3-29 3:"},
                                           {2026y / 10 / 25, "26-10-25 2:59", "26-10-25 2:"}}) {
    wall_time_at_start += sys_days{day} + 55min - environment.wall_time();
    configure({});
    keep_clock_in_oslo();
    run_for(sys_days{day} + 59min + 50s - environment.wall_time());
    EXPECT_EQ(clock_held(), before);
    run_for(65s);
    EXPECT_EQ(clock_held(), after + std::string("0"));
  }
}

TEST_F(Composites, DayTimersShowWhatTheTimerModeTiesTogether) {
  start();
  EXPECT_EQ(summary(set("WED_TIMER", "ON")), "ok WED_TIMER=ON");
  EXPECT_EQ(state("THU_TIMER"), "OFF");
  EXPECT_EQ(summary(set_all({{"MON_TIMER", "TOGGLE"}, {"TMS", "Workday"}})), "ok TMS=Workday MON_TIMER=ON");
  EXPECT_EQ(state("FRI_TIMER") + state("SAT_TIMER"), "ONOFF");
  EXPECT_EQ(summary(set("FRI_TIMER", "OFF")), "ok FRI_TIMER=OFF");
  EXPECT_THAT(site.writes(), ElementsAre("AEN=8", "TMS=1", "AEN=2", "AEF=32"));
  EXPECT_EQ(state("MON_TIMER"), "OFF");
}

TEST_F(Composites, AWriteOfDaysIsJudgedByTheDaysThatItNames) {
  start();
  set("AEN", "1");
  EXPECT_EQ(summary(set("AEN", "6")), "ok AEN=7");
  EXPECT_TRUE(state_becomes("AEF", "120", 1s));
  faults.refuses = {"AEN"};
  EXPECT_EQ(summary(set("AEN", "9")), "refused:AEN");
  EXPECT_EQ(summary(set("SAT_TIMER", "ON")), "refused:SAT_TIMER");
}

TEST_F(Composites, AWallIsLaidOutRowByRow) {
  swap_for("EP6504K");
  start(unguarded());
  const auto to_member = [&](const char* command, const char* value, driver::GroupPosition position) {
    auto request = set_request(command, value);
    request.group_position = position;
    return summary(carry_out(request));
  };
  EXPECT_EQ(to_member("WALL", "2x2", {0, 6}), "invalid_value:WALL");
  EXPECT_EQ(to_member("WALL", "3x2", {0, 6, true}), "invalid_request:WALL");
  EXPECT_EQ(summary(set("WALL", "1x1")), "invalid_request:WALL");
  EXPECT_EQ(to_member("ALL", "PRESS", {0, 6}), "guarded:ALL");
  EXPECT_EQ(to_member("WALL", "3x2", {3, 6}), "ok WALL=3x2");
  EXPECT_EQ(to_member("WALL", "off", {3, 6}), "ok WALL=OFF");
  EXPECT_THAT(site.writes(), ElementsAre("MAT=50", "DIV=18", "VWS=1", "VWS=0"));
}

TEST_F(Composites, ATimeWithAnOffsetIsSetInTheDisplaysZone) {
  auto settings = display();
  settings.timezone = "Europe/Oslo";
  start(settings);
  EXPECT_EQ(summary(set("CLOCK", "2027-07-01T23:30:15.250Z")), "ok CLOCK=2027-07-02T01:30");
  EXPECT_EQ(summary(set("CLOCK", "2001-01-01T09:00-05:00")), "ok CLOCK=2001-01-01T15:00");
  EXPECT_EQ(summary(set("CLOCK", "2099-12-31T23:30Z")), "invalid_value:CLOCK");
}

TEST_F(Composites, TheClockIsLeftAloneUntilTheHostsIsSynchronised) {
  bool is_waiting = true;
  environment.awaits_time_sync = [&] { return is_waiting; };
  change("RTY", 20);
  keep_clock_in_oslo();
  run_for(9min);
  EXPECT_THAT(site.writes(), IsEmpty());
  EXPECT_THAT(fleet.find("tv")->unmet(), IsEmpty());
  is_waiting = false;
  EXPECT_TRUE(run_until([&] { return held("RTY") == 26; }, 50s));
}

}  // namespace
}  // namespace planar::testing
