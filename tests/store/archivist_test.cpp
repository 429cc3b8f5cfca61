// The store under a core on a fake clock, with its real thread and a real file.
#include "app/store/archivist.hpp"

#include <SQLiteCpp/SQLiteCpp.h>
#include <gmock/gmock.h>

#include "app/store/rows.hpp"
#include "tests/harness/cpp/fake_core.hpp"
#include "tests/harness/cpp/process.hpp"
#include "tests/store/posted_steps.hpp"

namespace planar::testing {
namespace {

using namespace std::chrono;

// One run of a gateway with the display `tv`. Destroying it without stop() is a crash.
class Life : public FakeCore {
 public:
  Life(const Scratch& folder, WallTime start, Duration poll = 2s, Duration history = days{400}) {
    rig.wall_time_at_start = start;
    rig.install("EP6524K");
    auto settings = FakeFleet::display();
    settings.poll = poll;
    settings.full_poll = 168h;
    archivist.keep_for(history);
    archivist.use(folder.path(app::store_file_name));
    core.configure({settings});
    let_store_finish();
  }

  void pass(Duration duration) {
    run_for(duration);
    let_store_finish();
  }
  void set(std::string_view json) { send(Source::mqtt, "tv", "set", json); }

  void let_store_finish() { posted.await(store); }

  PostedSteps posted;
  app::Archivist archivist{core, posted.post(), {.has_folder = true}};
  app::Store& store = archivist.store();
};

class TheArchivist : public ::testing::Test {
 protected:
  std::int64_t number_from(const char* query) const {
    return SQLite::Database(folder.path(app::store_file_name), SQLite::OPEN_READONLY, 10'000)
        .execAndGet(query)
        .getInt64();
  }
  std::int64_t events() const { return number_from("SELECT count(*) FROM events"); }
  protocol::Json report(const char* zone, const char* from, const char* to) const {
    auto command = program({"report", "--state-dir", folder.folder(), "--from", from, "--to", to, "--json"});
    command.insert(command.begin(), {"env", fmt::format("TZ={}", zone)});
    return protocol::Json::parse(run_to_end(command).output).at(0);
  }

  Scratch folder;
  const WallTime new_year = sys_days{2026y / January / 1};
};

// Berlin's October has 745 hours, since its clocks go back on the 25th.
TEST_F(TheArchivist, ReportsAWorkedMonthWithACrashAndAChangeOfDaylightSaving) {
  const WallTime october = sys_days{2026y / September / 30} + 22h;
  {
    Life life(folder, october - 5h, 10min);
    life.pass(5h + 100h);
    life.set(R"({"POW":"OFF"})");
    life.pass(100h);
    life.set(R"({"POW":"ON"})");
    life.pass(100h);
    life.site("tv").plugged_in = false;
    life.set(R"({"VOL":1})");
    life.pass(10h);
    life.site("tv").plugged_in = true;
    life.pass(90h);
  }
  Life life(folder, october + 424h, 10min);
  life.pass(76h);
  life.set(R"({"POW":"OFF"})");
  life.pass(100h);
  life.set(R"({"POW":"ON"})");
  life.pass(200h);
  life.archivist.stop();
  life.let_store_finish();

  const auto row = report("Europe/Berlin", "2026-10-01", "2026-10-31");
  constexpr double two_minutes = 2.0 / 60;
  EXPECT_NEAR(row["hours_on"], 100 + 100 + 90 + 76 + 145, two_minutes);
  EXPECT_NEAR(row["hours_off"], 100 + 100, two_minutes);
  EXPECT_NEAR(row["hours_offline"], 10, two_minutes);
  EXPECT_NEAR(row["hours_unknown"], 24, two_minutes);
  EXPECT_EQ(row["outages"], 1);
  EXPECT_EQ(row["serial"], "SIM0000000001");
  EXPECT_NEAR(report("Europe/Berlin", "2026-10-25", "2026-10-25")["hours_off"], 24, two_minutes);
  EXPECT_NEAR(report("Europe/Berlin", "2026-10-25", "2026-10-25")["hours_on"], 1, two_minutes);
}

TEST_F(TheArchivist, HandsEachEventToTheDiskWithinTwoSeconds) {
  Life life(folder, new_year);
  life.pass(10s);
  life.set(R"({"MUT":"ON"})");
  life.pass(1s);
  EXPECT_EQ(events(), 1);
  life.set(R"({"VOL":1})");
  life.pass(2s);
  EXPECT_EQ(events(), 2);
}

TEST_F(TheArchivist, ASliderThatIsStillMovingIsOnRecordAfterACrash) {
  {
    Life life(folder, new_year);
    life.pass(10s);
    for (int volume = 40; volume < 60; ++volume) {
      life.set(fmt::format(R"({{"VOL":{}}})", volume));
      life.pass(500ms);
    }
  }
  const Life next(folder, new_year + 1h);
  EXPECT_EQ(events(), 1);
  EXPECT_GE(number_from("SELECT new FROM events"), 60 - 4);
}

TEST_F(TheArchivist, AFileThatIsPutInItsPlaceIsLeftWhole) {
  {
    Life life(folder, new_year);
    life.pass(10s);
    life.set(R"({"MUT":"ON"})");
    life.pass(2s);
  }
  std::filesystem::rename(folder.path(app::store_file_name), folder.path("backup"));
  Life life(folder, new_year + 1h);
  life.pass(10s);
  std::filesystem::rename(folder.path("backup"), folder.path(app::store_file_name));
  life.pass(2min);
  EXPECT_EQ(events(), 1);
}

TEST_F(TheArchivist, KeepsNoValueOfAUnitThatCameWithNoReplyLost) {
  Life life(folder, new_year);
  life.pass(10s);
  life.site("tv").panel() = make_panel("EP6524K", life.rig.now, {.number = 2});
  life.site("tv").panel().set("VOL", 3, life.rig.now);
  life.pass(10s);
  EXPECT_EQ(number_from("SELECT settings ->> 'VOL' FROM units WHERE serial = 'SIM0000000001'"), 30);
  EXPECT_EQ(number_from("SELECT settings ->> 'VOL' FROM units WHERE serial = 'SIM0000000002'"), 3);
}

TEST_F(TheArchivist, WritesOnceAMinuteAtRest) {
  Life life(folder, new_year);
  life.pass(1min);
  SQLite::Database reader(folder.path(app::store_file_name));
  const auto version = [&] { return reader.execAndGet("PRAGMA data_version").getInt(); };
  std::set versions{version()};
  for (int step = 0; step < 120; ++step) {
    life.pass(5s);
    versions.insert(version());
  }
  EXPECT_EQ(versions.size(), 1 + 10U);
}

TEST_F(TheArchivist, PrunesByAgeAndNotByAJumpOfTheClock) {
  Life life(folder, new_year, 1min, 24h);
  life.pass(10s);
  life.set(R"({"MUT":"ON"})");
  life.pass(1h);
  life.rig.wall_time_at_start += years{10};
  life.pass(22h);
  EXPECT_EQ(events(), 1);
  life.pass(2h);
  EXPECT_EQ(events(), 0);
}

TEST_F(TheArchivist, HoursThatTheClockSkippedAreUnknown) {
  Life life(folder, new_year, 1min);
  life.pass(2h);
  life.rig.wall_time_at_start += 20h;
  life.pass(3h);
  const auto row = report("UTC", "2026-01-01", "2026-01-01");
  EXPECT_NEAR(row["hours_on"], 4, 0.05);
  EXPECT_NEAR(row["hours_unknown"], 20, 0.05);
}

TEST_F(TheArchivist, KeepsNoEventsWithAHistoryOfZeroAndStillTheSettingsAndHours) {
  Life life(folder, new_year, 2s, 0s);
  life.pass(10s);
  life.set(R"({"VOL":7})");
  life.pass(10s);
  EXPECT_EQ(events(), 0);
  EXPECT_EQ(number_from("SELECT settings ->> 'VOL' FROM units"), 7);
  life.set(R"({"POW":"OFF"})");
  life.pass(5min);
  EXPECT_GT(number_from("SELECT count(*) FROM spans WHERE status = 'on'"), 0);
}

TEST_F(TheArchivist, KeepsAUnitsLastChangeWhenASpareTakesItsPlaceAtOnce) {
  Life life(folder, new_year);
  life.pass(10s);
  life.set(R"({"BRI":7})");
  life.pass(50ms);
  life.site("tv").panel() = make_panel("EP6524K", life.rig.now, {.number = 2});
  life.site("tv").hang_up = true;
  life.pass(10s);
  EXPECT_EQ(number_from("SELECT settings ->> 'BRI' FROM units WHERE serial = 'SIM0000000001'"), 7);
  EXPECT_NE(number_from("SELECT settings ->> 'BRI' FROM units WHERE serial = 'SIM0000000002'"), 7);
}

}  // namespace
}  // namespace planar::testing
