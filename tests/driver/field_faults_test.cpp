// Lossy lines, second controllers, writes of POW that get no reply, and hosts whose time is wrong.
#include "driver/request/failure_log.hpp"
#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

class Field : public OneDisplay {
 protected:
  Duration median_of_sets() {
    std::vector<Duration> times;
    for (int i = 0; i < 1001; ++i) {
      const auto asked = now;
      set("VOL", std::to_string(i % 100));
      times.push_back(now - asked);
      run_for(i % 4 * 3ms);
    }
    std::ranges::sort(times);
    return times[times.size() / 2];
  }
};

TEST_F(Field, RandomLossDoesNotSlowTheUsualCommand) {
  start();
  const auto clean = median_of_sets();
  for (const int percent : {2, 10}) {
    configure({});
    faults.percent_lost = percent;
    start();
    EXPECT_EQ(median_of_sets(), clean) << percent;
  }
}

TEST_F(Field, FirmwareThatTurnsSlowIsFoundEvenOnALossyLine) {
  faults.percent_lost = 2;
  start();
  faults.needs_gap = 80ms;
  const auto timeouts = environment.statistics.timeouts;
  EXPECT_LT(median_of_sets(), 250ms);
  EXPECT_LT(environment.statistics.timeouts - timeouts, 100U);
}

TEST_F(Field, PowerIsUnknownAfterAWriteOfItThatGotNoReply) {
  start();
  on_next_write("POW", Glitch::hang_up);
  const auto result = submit(set_request("POW", "OFF"));
  run_until([&] { return held("POW") == 0; });
  site.plugged_in = false;
  run_for(5min);
  EXPECT_EQ(summary(result->at(0)), "timeout:POW");
  EXPECT_THAT(published["POW"], ElementsAre("ON", "None"));

  site.plugged_in = true;
  EXPECT_TRUE(state_becomes("POW", "OFF", 10s));
  site.plugged_in = false;
  run_for(5min);
  EXPECT_EQ(state("POW"), "OFF");
}

TEST_F(Field, AToggleAfterAnUnansweredOffMeansOn) {
  start();
  faults.silent = true;
  EXPECT_EQ(summary(set("POW", "OFF")), "timeout:POW");
  site.forget();
  set("POW", "TOGGLE");
  EXPECT_THAT(site.writes(), ::testing::AllOf(Not(IsEmpty()), Each("POW=1")));
}

TEST_F(Field, AConnectionThatIsTakenAgainAndAgainNamesASecondController) {
  start();
  for (int i = 0; i < 50; ++i) {
    site.hang_up = true;
    run_for(20s + i * 370ms);
  }
  EXPECT_EQ(log.count("a second controller"), 1);
}

TEST_F(Field, AConvertersOwnHabitsOfHangingUpNameNobody) {
  for (const auto* habit : {"hang-up-after-reply", "hang-up-idle=700ms"}) {
    configure({});
    faults = {};
    ASSERT_TRUE(switch_on(faults, habit));
    start();
    run_for(30min);
    EXPECT_EQ(log.count("a second controller"), 0) << habit;
  }
}

TEST_F(Field, ADisplayThatDropsItsLinkAsItTurnsOffNamesNobody) {
  start();
  for (int i = 0; i < 6; ++i) {
    on_next_write("POW", Glitch::hang_up);
    EXPECT_TRUE(set("POW", "TOGGLE").ok());
    run_for(1min);
  }
  EXPECT_EQ(log.count("a second controller"), 0);
}

TEST_F(Field, APulledCableNamesNobody) {
  start();
  for (int i = 0; i < 10; ++i) {
    site.plugged_in = !site.plugged_in;
    run_for(10s + i * 370ms);
  }
  EXPECT_EQ(log.count("a second controller"), 0);
}

TEST_F(Field, NoClockIsWrittenUntilTheHostsTimeIsBelievable) {
  const auto right_time = std::exchange(wall_time_at_start, {});
  auto settings = display();
  settings.sync_clock = true;
  configure({settings});
  run_for(1h);
  EXPECT_THAT(set("CLOCK", "NOW").errors.at(0).message, HasSubstr("this host's clock says 1970"));
  EXPECT_THAT(site.writes(), IsEmpty());
  EXPECT_EQ(state("CLOCK_DRIFT"), "None");
  EXPECT_EQ(log.count("nor set for now, since this host's clock says 1970"), 1);
  EXPECT_EQ(log.count("not in the table"), 0);

  wall_time_at_start = right_time + 24h;
  run_for(1min);
  EXPECT_THAT(state("CLOCK"), ::testing::StartsWith("2026-01-02T01:0"));
}

TEST(HostTimeZone, IsRightOrInDoubt) {
  const auto offset_in_july = [](const char* zone) {
    ::setenv("TZ", zone, 1);
    driver::tidy_tz_variable();
    const std::chrono::sys_days july = std::chrono::year{2027} / 7 / 1;
    const auto local = driver::local_time({}, july);
    ::unsetenv("TZ");
    return local ? std::to_string((local->time_since_epoch() - july.time_since_epoch()) / 1min)
                 : local.error();
  };
  for (const auto* zone : {"Europe/Berlin", ":Europe/Berlin", "\"Europe/Berlin\"",
                           "CET-1CEST,M3.5.0,M10.5.0/3", "'CET-1CEST,M3.5.0,M10.5.0/3'"})
    EXPECT_EQ(offset_in_july(zone), "120") << zone;
  EXPECT_EQ(offset_in_july("<+0530>-5:30"), "330");
  EXPECT_EQ(offset_in_july("UTC0"), "0");
  for (const auto* zone :
       {"Europe/Atlantis", "Berlin", "CET-1CEST", "CET-1CEST,M13.5.0,M10.5.0", "UTC+2", "JST+9"})
    EXPECT_THAT(offset_in_july(zone), ::testing::StartsWith("TZ is ")) << zone;
}

TEST(FailureLog, IsBoundedForRepeatsAndForAWholeGroup) {
  const LogCapture log;
  driver::FailureLog failures;
  const driver::Result offline{{}, {{driver::ErrorCode::offline, "it does not answer", "VOL"}}};
  const Time start = Time{} + 1h;
  failures.note("tv", {}, start);
  failures.note("tv", {{}, {{driver::ErrorCode::superseded, "replaced", "VOL"}}}, start);
  for (int second = 0; second <= 600; ++second) failures.note("tv", offline, start + second * 1s);
  EXPECT_THAT(log.lines,
              ElementsAre("tv: VOL failed (offline): it does not answer",
                          "tv: VOL failed (offline): it does not answer; 599 more like it were not logged"));

  for (int display = 0; display < 1000; ++display)
    failures.note(std::to_string(display), offline, start + 1h);
  EXPECT_EQ(log.lines.size(), 2U + driver::FailureLog::most_lines_a_minute + 1);
  failures.note("tv", offline, start + 2h);
  EXPECT_EQ(log.count("980 failed requests were not logged"), 1);
}

}  // namespace
}  // namespace planar::testing
