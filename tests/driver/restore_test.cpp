#include "driver/backup/restore.hpp"

#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

using Status = driver::Restored::Status;

class Restore : public OneDisplay {
 protected:
  Restore() { meet_afresh(); }

  void meet_afresh() {
    auto settings = unguarded();
    settings.poll = {};
    configure({});
    configure({settings});
    site.forget();
  }

  template <typename Value>
  Value finish(const std::function<Task<Value>(driver::DisplayClient&)>& job) {
    TimerQueue timers{[this] { return now; }};
    Sequence sequence(timers);
    const auto submit = [this](driver::Request request) { fleet.submit("tv", std::move(request), now); };
    driver::DisplayClient client(sequence, fleet, "tv", submit, [](std::size_t, std::size_t) {});
    std::optional<Value> value;
    sequence.start(put_result(job(client), value));
    while (!value && run_until([&] { return timers.next() <= now; })) timers.run_due();
    return value.value();
  }
  driver::Outcome<driver::Backup> take() {
    return finish<driver::Outcome<driver::Backup>>(driver::take_backup);
  }
  using Rows = driver::Outcome<std::vector<driver::Restored>>;
  Rows restore(const driver::Backup& file, driver::RestoreOptions options = {}) {
    return finish<Rows>(
        [&](driver::DisplayClient& client) { return driver::restore(client, file, options); });
  }

  driver::Backup backup() {
    return driver::parse_backup(driver::backup_text(backup_json(take().value()))).value();
  }
  static driver::Backup of_settings(std::vector<driver::Reading> settings) {
    return {{.family = "ep24k"}, std::move(settings)};
  }

  std::vector<std::string> with_fate(Status status, const driver::Backup& file,
                                     driver::RestoreOptions options = {}) {
    std::vector<std::string> commands;
    const auto rows = restore(file, options);
    for (const auto& row : rows.value()) {
      if (row.status == status) commands.push_back(row.command);
    }
    return commands;
  }
};

TEST_F(Restore, ClonesEverySettingThatIsSafeToClone) {
  for (const auto* model : {"EP6504K", "EP6524K"}) {
    swap_for(model);
    meet_afresh();
    const auto& commands = site.panel().profile().commands;
    for (const auto& command : commands) {
      if (command.kind == protocol::Kind::number) change(command.code, command.high - command.offset);
      if (command.kind == protocol::Kind::choice) change(command.code, command.options.back().wire);
      if (command.kind == protocol::Kind::pair) change(command.code, 0x23);
      if (command.kind == protocol::Kind::on_off && command.code != "POW")
        change(command.code, 1 - held(command.code));
    }
    change("CON", 3), change("AEN", 0x45), change("KLC", 1);
    const auto original = site.panel();
    const auto file = backup();

    swap_for(model);
    const auto fresh = site.panel();
    meet_afresh();
    EXPECT_THAT(with_fate(Status::failed, file), IsEmpty());
    for (const auto& command : commands) {
      if (command.is_composite() || !command.readable || !command.writable) continue;
      const auto& expected = command.guarded || command.section == "clock" ? fresh : original;
      EXPECT_EQ(held(command.code), expected.get(command.code, now)) << command.code;
    }
    EXPECT_THAT(site.writes(), ::testing::IsSupersetOf({"AEN=1", "AEN=4", "AEN=64"}));
  }
}

TEST_F(Restore, WritesOnlyWhatDiffersInAnOrderThatSticks) {
  // The contrast is the same now, but won't be once the scheme has changed.
  const auto file =
      of_settings({{"CON", "50"}, {"VOL", "30"}, {"SCM", "Vivid"}, {"POW", "OFF"}, {"HUE", std::nullopt}});
  EXPECT_THAT(with_fate(Status::would_write, file, {.dry_run = true}), ElementsAre("SCM"));
  EXPECT_THAT(with_fate(Status::written, file), ElementsAre("SCM", "CON"));
  EXPECT_THAT(site.writes(), ElementsAre("SCM=4", "CON=50"));
}

TEST_F(Restore, ForceAddsGuardedSettingsLastButNeverTheAddress) {
  const auto file = of_settings({{"BRA", "9600"},
                                 {"NWE", "OFF"},
                                 {"IP", "192.0.2.1"},
                                 {"IP4", "1"},
                                 {"DNS", "1.0.0.0"},
                                 {"DIP", "ON"},
                                 {"VOL", "1"}});
  EXPECT_THAT(with_fate(Status::left_out, file, {.guarded = true}),
              ::testing::UnorderedElementsAre("IP", "IP4"));
  EXPECT_THAT(site.writes(),
              ElementsAre("VOL=1", "FD1=1", "FD2=0", "FD3=0", "FD4=0", "DIP=1", "NWE=0", "BRA=3"));
}

TEST_F(Restore, SaysThatANetworkSettingAwaitsSns) {
  const auto rows = restore(of_settings({{"DNS", "1.0.0.0"}}), {.guarded = true});
  EXPECT_EQ(rows.value().at(0).remark, "Takes effect with SNS.");
}

TEST_F(Restore, SaysWhatDidNotStick) {
  faults.refuses = {"VOL"};
  faults.lacks = {"HUE"};
  site.station.on_request = [&](const protocol::Frame&) { change("BRI", 70); };
  EXPECT_THAT(
      with_fate(Status::failed, of_settings({{"VOL", "1"}, {"HUE", "1"}, {"SAT", "1"}, {"BRI", "1"}})),
      ElementsAre("VOL", "HUE", "BRI"));
}

TEST_F(Restore, LeavesOutWhatASisterModelLacks) {
  const auto file = backup();
  swap_for("EPX100");
  meet_afresh();
  EXPECT_THAT(with_fate(Status::left_out, file), Contains("GMT"));
}

TEST_F(Restore, RefusesABadFileWithNothingWritten) {
  for (const auto& bad : std::vector<driver::Reading>{
           {"BRI", "101"}, {"XYZ", "1"}, {"RCU", "UP"}, {"BRI", "UP"}, {"VOL", "2"}}) {
    EXPECT_EQ(restore(of_settings({{"VOL", "1"}, bad}), {}).error().code, driver::ErrorCode::invalid_request);
  }
  EXPECT_THAT(restore({{.family = "ep04k"}, {{"VOL", "1"}}}, {}).error().message,
              HasSubstr("of the family \"ep04k\""));
  EXPECT_THAT(site.writes(), IsEmpty());
  for (const auto& [text, message] :
       driver::Pairs{{"{", "not valid JSON"},
                     {"[]", "not a planar2mqtt backup"},
                     {R"({"format":"planar2mqtt-backup"})", "\"version\" is damaged"},
                     {R"({"format":"planar2mqtt-backup","version":2})", "needs a newer"},
                     {R"({"format":"planar2mqtt-backup","version":1})", "missing or damaged"}}) {
    EXPECT_THAT(driver::parse_backup(text).error(), HasSubstr(message));
  }
}

TEST_F(Restore, ABackupNamesWhatWentUnansweredAndFailsInStandby) {
  faults.lacks = {"GMT"};
  EXPECT_THAT(take().value().unanswered, ElementsAre("GMT"));
  change("POW", 0);
  EXPECT_EQ(take().error().code, driver::ErrorCode::standby);
}

TEST_F(Restore, TakesFromTheOtherFamilyWhatMeansTheSame) {
  swap_for("EP6504K");
  meet_afresh();
  change("VOL", 7), change("BRI", 12);
  const auto file = backup();
  swap_for("EP6524K");
  meet_afresh();
  EXPECT_THAT(restore(file).error().message, HasSubstr("--common"));
  EXPECT_THAT(site.writes(), IsEmpty());
  const auto rows = restore(file, {.common = true}).value();
  EXPECT_EQ(rows.size(), file.settings.size());
  EXPECT_EQ(std::ranges::count(rows, Status::failed, &driver::Restored::status), 0);
  EXPECT_GT(std::ranges::count(rows, "this family lacks it", &driver::Restored::remark), 0);
  EXPECT_EQ(fmt::format("{} {}", held("VOL"), held("BRI")), "7 12");
}

TEST_F(Restore, LeavesOutWhatIsHeldOrGuardedEvenWithForce) {
  auto settings = display();
  settings.hold = {{"VOL", "30"}};
  configure({settings});
  EXPECT_THAT(with_fate(Status::left_out, of_settings({{"VOL", "1"}, {"NWE", "OFF"}, {"BRI", "1"}}),
                        {.guarded = true}),
              ElementsAre("VOL", "NWE"));
  EXPECT_THAT(site.writes(), ElementsAre("BRI=1"));
}

TEST_F(Restore, StopsOnceAnotherUnitHasTakenItsPlace) {
  start();
  site.station.on_request = [&](const protocol::Frame&) {
    if (site.count("SAT") != 1 || site.connections != 1) return;
    site.hang_up = true;
    swap_for("EP6524K", {.number = 2});
  };
  site.connections = 1;
  EXPECT_THAT(with_fate(Status::failed, of_settings({{"VOL", "1"}, {"SAT", "1"}, {"HUE", "1"}})),
              ElementsAre("SAT", "HUE"));
  EXPECT_THAT(site.writes(), ElementsAre("VOL=1"));
}

TEST_F(Restore, AVersion1FileStillOpensWhole) {
  const auto file = driver::parse_backup(read_file(source_path("tests/fixtures/backup-v1.json"))).value();
  EXPECT_THAT(with_fate(Status::written, file),
              ElementsAre("MIN", "SCM", "BRI", "CON", "GAC", "BAS", "MON_ON", "MON_TIMER"));
  EXPECT_EQ(fmt::format("{} {} {} {} {}", held("MIN"), held("GAC"), held("BAS"), held("NNM"), held("AEN")),
            "16 8 3 30 2");
}

}  // namespace
}  // namespace planar::testing
