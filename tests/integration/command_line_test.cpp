// The subcommands that need no broker, and `status`.
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

auto succeeds_with(const auto& output) { return ::testing::FieldsAre(0, output, ::testing::_); }
auto fails_with(int code, const std::string& cause) {
  return ::testing::FieldsAre(code, "", HasSubstr(cause));
}

TEST(CommandLine, ExplainsItself) {
  EXPECT_THAT(run_program({"--help"}), succeeds_with(AllOf(HasSubstr("probe"), HasSubstr("simulate"))));
  EXPECT_THAT(run_program({"--version"}), succeeds_with(StartsWith("planar2mqtt ")));
  EXPECT_THAT(run_program({}), fails_with(2, "Usage"));
  EXPECT_THAT(run_program({"run", "--confg", "x"}), fails_with(2, "--confg"));
  EXPECT_THAT(run_program({"run"}), fails_with(2, "--config FILE"));
  EXPECT_THAT(run_program({"run", "--broker", "mqtt://127.0.0.1"}), fails_with(2, "--display ID=ADDRESS"));
  EXPECT_THAT(run_program({"run", "--broker", "mqtt://127.0.0.1", "--display", "lobby"}),
              fails_with(2, "ID=ADDRESS"));
}

TEST(CommandLine, ChecksAConfiguration) {
  const Scratch files;
  const auto good = files.write("good.yaml", R"(
mqtt: {url: "mqtt://127.0.0.1", username: me, password: s3cret}
http: {listen: "127.0.0.1:9464"}
displays:
  - {id: "007", address: 127.0.0.1, name: "Spy: {{ x }}", groups: [a, b], hold: {KLC: ON}, input_names: {HDMI1: Player}}
  - {id: c, address: /dev/ttyUSB0, baud: 9600, model: EP6504K, monitor_id: 2, timezone: Europe/Oslo}
)");
  EXPECT_THAT(run_program({"check", "--config", good}),
              succeeds_with(AllOf(HasSubstr("127.0.0.1:23"), Not(HasSubstr("s3cret")))));
  const auto json = run_program({"check", "--config", good, "--json"}).output;
  EXPECT_EQ(Json::parse(json)["displays"][0]["id"], "007");
  EXPECT_THAT(json, Not(HasSubstr("s3cret")));
  EXPECT_THAT(run_program({"homeassistant", "--config", good}),
              succeeds_with(AllOf(HasSubstr("universal"), HasSubstr("views"))));
  EXPECT_THAT(run_program({"homeassistant", "--config", good, "--only", "dashboard"}),
              succeeds_with(Not(HasSubstr("platform: universal"))));

  const auto bad = files.write(
      "bad.yaml", "mqtt:\n  url: mqtt://127.0.0.1\ndisplays:\n  - id: a\n    adress: 127.0.0.1\n");
  for (const auto* subcommand : {"check", "run"}) {
    EXPECT_THAT(run_program({subcommand, "--config", bad}),
                AllOf(fails_with(2, bad + ":5"), fails_with(2, "address")));
  }
}

TEST(CommandLine, GetsAndSets) {
  StandIn display("EP6524K");
  const auto address = display.address();
  EXPECT_THAT(run_program({"set", address, "bri", "80"}), succeeds_with("80\n"));
  EXPECT_THAT(run_program({"set", address, "VOL", "DOWN", "5"}), succeeds_with("25\n"));
  EXPECT_THAT(run_program({"set", address, "IP", "192.0.2.21"}), fails_with(2, "--force"));
  EXPECT_THAT(run_program({"set", address, "BRI", "101"}), fails_with(2, "0 to 100"));
  EXPECT_THAT(display.writes(), ElementsAre("07 01 02 42 52 49 50 08", "07 01 02 56 4F 4C 19 08"));

  EXPECT_THAT(run_program({"set", address, "IP", "192.0.2.21", "--force"}), succeeds_with("192.0.2.21\n"));
  EXPECT_THAT(run_program({"set", address, "CLOCK", "2028-02-29T07:08"}),
              succeeds_with("2028-02-29T07:08\n"));
  EXPECT_THAT(run_program({"set", address, "BAS", "-3"}), succeeds_with("-3\n"));
  EXPECT_THAT(run_program({"get", address, "BRI"}), succeeds_with("80\n"));
  EXPECT_THAT(run_program({"get", address, "POW", "VOL"}), succeeds_with("POW  ON\nVOL  25\n"));
  EXPECT_EQ(Json::parse(run_program({"get", address, "--json"}).output)["values"]["IP"], "192.0.2.21");
  display.unplug();
  EXPECT_THAT(run_program({"get", address, "BRI"}), fails_with(1, "Connection refused"));
}

TEST(CommandLine, TurningOnWaitsOutTheWarmUp) {
  const StandIn display("EP6524K", Cable::tcp, {.on = false, .warm_up = 3s});
  EXPECT_THAT(run_program({"set", display.address(), "POW", "ON", "--timeout", "200ms"}),
              succeeds_with("ON\n"));
  EXPECT_THAT(run_program({"set", display.address(), "BRI", "80", "--timeout", "200ms"}),
              succeeds_with("80\n"));
}

TEST(CommandLine, WorksWithAnyValidProfile) {
  const Scratch files;
  const auto profile = files.write("odd.json", R"({"format": 1, "family": "odd", "commands": [
      {"code": "POW", "name": "Power", "kind": "switch"},
      {"code": "OSO", "name": "Menu", "kind": "choice", "values": {"60": 60}, "also_read": {"Short": 0}},
      {"code": "AEN", "name": "Days", "kind": "days"},
      {"code": "NNH", "name": "Hour", "kind": "number", "range": [0, 23]},
      {"code": "NNM", "name": "Minute", "kind": "number", "range": [0, 30]}],
      "composites": [{"code": "WAKE", "name": "Wake", "kind": "time", "parts": ["NNH", "NNM"]}]})");
  StandIn display("EP6504K");
  display.change("OSO", 0);
  const auto with_profile = [&](Words words) {
    words.insert(words.begin() + 1, {display.address(), "--profile", profile});
    return run_program(words);
  };
  EXPECT_THAT(run_program({"commands", "--profile", profile}), succeeds_with(HasSubstr("WAKE")));
  EXPECT_THAT(with_profile({"get", "OSO", "--json"}), succeeds_with(HasSubstr(R"("OSO":"Short")")));
  EXPECT_THAT(with_profile({"set", "WAKE", "22:45"}), fails_with(2, "NNM at 45; allowed: 0 to 30"));
  EXPECT_THAT(display.writes(), IsEmpty());
  const auto backup = files.write("backup.json", with_profile({"backup"}).output);
  display.change("NNH", 5);
  EXPECT_THAT(with_profile({"restore", backup}), succeeds_with(HasSubstr("WAKE")));
  EXPECT_EQ(display.held("NNH"), 0);
}

TEST(CommandLine, ListsCommands) {
  EXPECT_THAT(run_program({"commands", "ep6524k-t"}), succeeds_with(HasSubstr("\nGMT ")));
  EXPECT_THAT(run_program({"commands", "EP5024K"}), succeeds_with(Not(HasSubstr("\nGMT "))));
  EXPECT_EQ(Json::parse(run_program({"commands", "EP6504K", "--json"}).output)[0]["command"], "POW");
  EXPECT_THAT(run_program({"commands", source_path("tests/fixtures/projector.json")}),
              succeeds_with(HasSubstr("-20 to 20")));
  EXPECT_THAT(run_program({"commands", "EP9"}), fails_with(2, "EP6504K"));
}

TEST(CommandLine, TheCommandReferenceIsCurrent) {
  EXPECT_THAT(run_to_end({source_path("docs/print-commands"), PROGRAM_PATH}),
              succeeds_with(read_file(source_path("docs/commands.md"))))
      << "run: docs/print-commands > docs/commands.md";
}

TEST(CommandLine, SimulatesMany) {
  const Scratch files;
  Process simulator(
      program({"simulate", "--model", "EP6504K", "--pty", files.path("tty"), "--count", "2", "--baud",
               "38400", "--monitor-id", "3", "--standby", "--warm-up", "100ms", "--fault", "cr"}));
  ASSERT_TRUE(eventually([&] { return !simulator.output().empty(); }));
  EXPECT_EQ(simulator.output(), files.path("tty0") + '\n' + files.path("tty1") + '\n');
  const auto on_second = [&](Words words) {
    words.insert(words.begin() + 1, {files.path("tty1"), "--monitor-id", "3", "--baud", "38400"});
    return run_program(words);
  };
  EXPECT_THAT(on_second({"get", "SER"}), fails_with(1, "(standby)"));
  EXPECT_THAT(on_second({"set", "POW", "ON"}), succeeds_with("ON\n"));
  EXPECT_THAT(on_second({"get", "SER"}), succeeds_with(::testing::MatchesRegex("SIM[0-9]{10}\n")));
  EXPECT_EQ(simulator.stop(), 0);
  EXPECT_TRUE(std::filesystem::is_empty(files.folder()));
}

TEST(CommandLine, SimulatorsHaveMacAddressesOfTheirOwn) {
  const auto mac_at = [](const std::string& address) {
    const Process simulator(program({"simulate", "--model", "EP6524K", "--listen", address}));
    EXPECT_TRUE(eventually([&] { return !simulator.output().empty(); }));
    return run_program({"get", address, "MAC"}).output;
  };
  const auto here = fresh_address().text();
  const auto first = mac_at(here);
  EXPECT_THAT(first, StartsWith("02:"));
  EXPECT_EQ(mac_at(here), first);
  // Two other addresses are tried, since one has a 1 in 40,000 chance of giving the same MAC address.
  EXPECT_THAT((Words{mac_at(fresh_address().text()), mac_at(fresh_address().text())}), Contains(Not(first)));
}

TEST(CommandLine, RefusesABadSimulation) {
  const Scratch files;
  const StandIn taken("EP6524K");
  const auto simulate = [](Words words) {
    words.insert(words.begin(), {"simulate", "--model", "EP6524K"});
    return run_program(words);
  };
  EXPECT_THAT(simulate({}), fails_with(2, "--listen HOST:PORT or --pty PATH"));
  EXPECT_THAT(simulate({"--listen", "2323"}), fails_with(2, "HOST:PORT"));
  EXPECT_THAT(simulate({"--listen", taken.address()}), fails_with(2, "in use"));
  EXPECT_THAT(simulate({"--listen", "127.0.0.1:0", "--fault", "smoke"}), fails_with(2, "echo"));
  EXPECT_THAT(simulate({"--pty", files.write("notes", "mine")}), fails_with(2, "exists"));
  EXPECT_EQ(read_file(files.path("notes")), "mine");
}

class Cloning : public ::testing::Test {
 protected:
  void SetUp() override {
    tuned.change("BRI", 12);
    tuned.change("MIN", 13);
    const auto backup = run_program({"backup", tuned.address()});
    ASSERT_EQ(backup.code, 0);
    text = backup.output;
    file = files.write("tuned.json", text);
  }

  Scratch files;
  StandIn tuned{"EP6524K"};
  StandIn skip{"EP6524K", Cable::serial, {.number = 2}};
  std::string text;
  std::string file;
};

TEST_F(Cloning, WritesWhatDiffersAndListsIt) {
  EXPECT_THAT(run_program({"restore", skip.address(), file, "--dry-run"}),
              succeeds_with(::testing::ContainsRegex("BRI +70 +12 +would write")));
  EXPECT_THAT(skip.writes(), IsEmpty());
  EXPECT_THAT(run_program({"restore", skip.address(), file}),
              succeeds_with(::testing::ContainsRegex("MIN +HDMI1 +DP1 +written")));
  EXPECT_THAT(skip.writes(), ElementsAre("07 01 02 4D 49 4E 0D 08", "07 01 02 42 52 49 0C 08"));
  EXPECT_THAT(run_program({"restore", skip.address(), file, "--json"}),
              succeeds_with(Not(HasSubstr("\"written\""))));
  EXPECT_THAT(tuned.writes(), IsEmpty());
}

TEST_F(Cloning, FailsWhereASettingDoesNotStick) {
  skip.misbehave("refuse=BRI");
  EXPECT_THAT(run_program({"restore", skip.address(), file}),
              ::testing::FieldsAre(1, HasSubstr("failed"), ::testing::_));
  skip.change("POW", 0);
  EXPECT_THAT(run_program({"restore", skip.address(), file}), fails_with(1, "(standby)"));
  EXPECT_THAT(run_program({"backup", skip.address()}), fails_with(1, "(standby)"));
}

TEST_F(Cloning, RefusesAFileThatDoesNotFit) {
  StandIn older("EP6504K");
  EXPECT_THAT(run_program({"restore", older.address(), file}), fails_with(2, "nothing was written"));
  EXPECT_THAT(run_program({"restore", skip.address(), files.write("cut.json", text.substr(0, 900))}),
              fails_with(2, "cut.json"));
  EXPECT_THAT(older.writes(), IsEmpty());
  EXPECT_THAT(skip.writes(), IsEmpty());
}

TEST_F(Cloning, ShowsProgressOnATerminalAlone) {
  const auto on_terminal = [](const std::string& arguments) {
    return run_to_end({"script", "-qec", "'" PROGRAM_PATH "' " + arguments, "/dev/null"});
  };
  EXPECT_THAT(on_terminal("backup " + tuned.address()), succeeds_with(HasSubstr("Reading 5/")));
  EXPECT_THAT(on_terminal("restore " + skip.address() + ' ' + file),
              succeeds_with(::testing::ContainsRegex("Restoring [0-9]+/[0-9]+")));
  EXPECT_EQ(run_program({"backup", tuned.address()}).log, "");
}

TEST_F(Cloning, AFullDiskIsNoSuccess) {
  EXPECT_THAT(run_to_end({"sh", "-c", R"("$0" backup "$1" >/dev/full)", PROGRAM_PATH, tuned.address()}),
              fails_with(1, "No space left"));
}

using Status = LiveTest;

TEST_F(Status, ListsTheFleetFromTheBroker) {
  start();
  ASSERT_TRUE(user.sees("planar/lobby/status", "on"));
  EXPECT_THAT(run_program({"status", "--config", gateway->file()}),
              succeeds_with("ID     AVAILABILITY  POWER  INPUT  MODEL    GATEWAY  STATUS\n"
                            "lobby  online        ON     HDMI1  EP6524K  main     on\n"));
  process().kill();
  ASSERT_TRUE(user.sees("planar/gateway/main/availability", "offline"));
  EXPECT_EQ(
      Json::parse(run_program({"status", "--broker", broker.url(), "--json"}).output),
      Json::parse(
          R"([{"id":"lobby","availability":"offline","power":"ON","input":"HDMI1","model":"EP6524K","gateway":"main","status":"offline","gateway_online":false}])"));
  broker.kill();
  EXPECT_THAT(run_program({"status", "--broker", broker.url()}), fails_with(1, "Connection refused"));
}

TEST_F(Status, FindsTheInputAndTheSerialNumberByTheirRoles) {
  StandIn totem("T1", Cable::tcp, {.profile = profile_with_other_codes()});
  const Json keys{{"profile", source_path("tests/fixtures/other-codes.json")},
                  {"model", "T1"},
                  {"input_names", {{"Rear", "Player"}}}};
  gateway.emplace(broker.url(), std::vector{entry("totem", totem, keys)});
  ASSERT_TRUE(user.receives("planar/totem/state/MIN"));
  EXPECT_EQ(summary(user.ask("totem/set/SRC", "Player")), "ok SRC=Rear");
  ASSERT_TRUE(user.sees("planar/totem/state/SRC", "Rear"));
  ASSERT_TRUE(user.sees("planar/totem/status", "on"));
  EXPECT_THAT(run_program({"status", "--config", gateway->file()}),
              succeeds_with("ID     AVAILABILITY  POWER  INPUT  MODEL  GATEWAY  STATUS\n"
                            "totem  online        ON     Rear   T1     main     on\n"));
  ASSERT_TRUE(user.receives("planar/totem/state/SNO"));
  EXPECT_TRUE(eventually([&] {
    return user.json("planar/totem/info").value("serial", "") == user.last("planar/totem/state/SNO");
  }));
}

}  // namespace
}  // namespace planar::testing
