// The command line, through a running gateway.
#include <csignal>

#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

class ThroughGateway : public LiveTest {
 protected:
  void start_both(const Json& lobby_keys = Json::object()) {
    auto keys = lobby_keys;
    keys["groups"] = "all";
    gateway.emplace(broker.url(),
                    std::vector{entry("lobby", lobby, keys), entry("board", board, {{"groups", "all"}})},
                    Json{{"state_dir", state.path("state")}});
    await_ready(user);
    await_ready(user, "board");
  }
  Finished run(Words words) const {
    words.insert(words.begin() + 1, {"--config", gateway->file()});
    return run_program(std::move(words));
  }
  Json json(Words words) const {
    words.emplace_back("--json");
    return Json::parse(run(std::move(words)).output);
  }
  void put_in_a_spare() {
    lobby.unplug();
    lobby.with([](simulator::Station& station) {
      station.panels.front() = make_panel("EP6524K", Clock::now(), {.number = 3});
    });
    lobby.plug_in();
  }

  void TearDown() override { gateway.reset(); }

  Scratch state;
  StandIn board{"EP6504K", Cable::serial, {.number = 2}};
};

// With that exit code, and these words in its output or its log.
::testing::Matcher<Finished> ends(int code, const std::string& words) {
  using ::testing::Field;
  return AllOf(Field(&Finished::code, code), ::testing::AnyOf(Field(&Finished::output, HasSubstr(words)),
                                                              Field(&Finished::log, HasSubstr(words))));
}

TEST_F(ThroughGateway, GetAndSetTakeAnIdOrAGroupAndAreOnRecord) {
  start_both({{"hold", {{"BRI", 40}}}});
  EXPECT_EQ(run({"set", "board", "VOL", "7"}).output, "7\n");
  EXPECT_EQ(run({"get", "all", "VOL"}).output, "lobby  30\nboard  7\n");
  EXPECT_EQ(summary(json({"set", "all", "MUT", "ON"}).at(1)), "ok MUT=ON");
  EXPECT_THAT(run({"set", "all", "BRI", "1"}), ends(1, "lobby: BRI: "));
  EXPECT_THAT(run({"set", "lobby", "VOL", "loud"}), ends(2, "invalid_value"));
  EXPECT_THAT(run({"set", "lobby", "NWE", "OFF", "--force"}), ends(2, "guarded"));
  EXPECT_THAT(run({"get", "hall"}), ends(2, "no display or group \"hall\""));
  EXPECT_THAT(run({"get", lobby.address()}), ends(2, "is not an id"));
  EXPECT_THAT(run({"get", "lobby", "--baud", "9600"}), ends(2, "--baud"));

  auto event = json({"history", "board", "--since", "1h"}).at(0);
  EXPECT_EQ(event, Json::parse(user.history("planar/board/event").at(0)));
  EXPECT_FALSE(user.messages("planar/board/event").at(0).retained);
  event.erase("time");
  event.erase("by");
  EXPECT_EQ(event,
            Json::parse(R"({"id":"board","kind":"change","command":"VOL","from":30,"to":7,"source":"cli"})"));
  EXPECT_THAT(run({"history", "hall"}), ends(2, "no display \"hall\""));
}

TEST_F(ThroughGateway, AnMqttSenderNamesItselfWithAUserProperty) {
  start_both();
  user.publish({.topic = "planar/lobby/set/POW", .payload = "OFF", .by = "night flow"});
  ASSERT_TRUE(user.receives("planar/lobby/event"));
  EXPECT_EQ(Json::parse(user.history("planar/lobby/event").at(0))["by"], "night flow");
  EXPECT_TRUE(process().logs("mqtt (night flow)"));
}

TEST_F(ThroughGateway, OnlyHistoryAndReportWorkWhileItIsStoppedAndTheyMakeNoFile) {
  start_both();
  using std::filesystem::perms;
  EXPECT_EQ(std::filesystem::status(state.path("state/planar2mqtt.sock")).permissions() & perms::others_all,
            perms::none);
  run({"set", "lobby", "VOL", "7"});
  ASSERT_EQ(process().stop(), 0);
  const auto files = [&] {
    const std::filesystem::directory_iterator listing(state.path("state"));
    return std::set<std::filesystem::directory_entry>(begin(listing), end(listing));
  };
  const auto before = files();
  for (const Words& words :
       {Words{"get", "lobby"}, {"set", "lobby", "VOL", "1"}, {"backup", "lobby"}, {"audit"}})
    EXPECT_THAT(run(words), ends(1, "no gateway is running"));
  EXPECT_THAT(run({"history"}), ends(0, "VOL 30 -> 7"));
  EXPECT_THAT(run({"report", "--csv"}), ends(0, "EP6504K,SIM0000000002"));
  EXPECT_EQ(files(), before);
  EXPECT_THAT(run_program({"history", "--state-dir", state.path("none")}),
              ends(0, "no gateway has kept a store"));
  EXPECT_FALSE(std::filesystem::exists(state.path("none")));
}

TEST_F(ThroughGateway, NeedsNoneOfTheGatewaysSecretsAndReachesNoOtherGateway) {
  start_both();
  const std::string rest =
      "state_dir: state\nmqtt: {url: mqtt://localhost, password: '${PLANAR_TEST_UNSET}'}\n";
  EXPECT_THAT(run_program({"get", "-c", state.write("same.yaml", rest), "lobby", "VOL"}), ends(0, "30"));
  EXPECT_THAT(
      run_program({"set", "-c", state.write("other.yaml", rest + "name: annex"), "lobby", "VOL", "1"}),
      ends(2, "annex"));
  const auto copy = state.write("copy.yaml", rest + "displays: [{id: lobby, address: 192.0.2.1}]");
  for (const auto* id : {"lobby", "all"})
    EXPECT_THAT(run_program({"set", "-c", copy, id, "VOL", "1"}), ends(2, "192.0.2.1"));
  EXPECT_THAT(lobby.writes(), IsEmpty());
}

TEST_F(ThroughGateway, ASpareTakesOverTheOldUnitsSettings) {
  start_both();
  EXPECT_THAT(run({"restore", "lobby", "--previous"}), ends(1, "no other unit"));
  run({"set", "lobby", "BRI", "7"});
  put_in_a_spare();
  ASSERT_TRUE(user.sees("planar/lobby/state/SER", "SIM0000000003"));
  EXPECT_THAT(run({"restore", "lobby", "--previous", "--dry-run"}), ends(0, "would write"));
  EXPECT_NE(lobby.held("BRI"), 7);
  EXPECT_THAT(run({"restore", "lobby", "--previous"}), ends(0, "SIM0000000001"));
  EXPECT_EQ(lobby.held("BRI"), 7);
  const auto last = json({"history", "lobby"}).back();
  EXPECT_EQ(last["source"], "cli");
  EXPECT_EQ(last["to"], 7);
}

TEST_F(ThroughGateway, ABackupOfADisplayThatIsOffIsItsLastKnownSettingsEvenAfterARestart) {
  start_both();
  run({"set", "lobby", "BRI", "7"});
  const auto fresh = Json::parse(run({"backup", "lobby"}).output);
  run({"set", "lobby", "POW", "OFF"});
  ASSERT_EQ(process().stop(), 0);
  Process again(program({"run", "--config", gateway->file()}));
  ASSERT_TRUE(eventually([&] { return run({"get", "all", "POW"}).code == 0; }));

  EXPECT_THAT(run({"backup", "--all", state.path("copies")}), ends(0, "lobby is off, gone"));
  auto stored = Json::parse(read_file(state.path("copies/lobby.json")));
  EXPECT_TRUE(stored.contains("read_at"));
  EXPECT_EQ(stored["settings"].size(), fresh["settings"].size());
  EXPECT_EQ(stored["settings"]["BRI"], 7);
  EXPECT_THAT(run({"restore", "board", state.path("copies/lobby.json")}), ends(2, "--common"));
  EXPECT_THAT(run({"restore", "board", state.path("copies/lobby.json"), "--common"}), ends(0, "left out"));
  EXPECT_EQ(board.held("BRI"), 7);
}

TEST_F(ThroughGateway, ARestoreThatFailsIsOnRecord) {
  start_both();
  const auto file = state.write("lobby.json", run({"backup", "lobby"}).output);
  lobby.change("BRI", 1);
  lobby.misbehave("refuse=BRI");
  EXPECT_THAT(run({"restore", "lobby", file}), ends(1, "failed"));
  EXPECT_THAT(run({"history", "lobby"}), ends(0, "a restore failed for 1 of"));
}

TEST_F(ThroughGateway, ASwapStaysAProblemAcrossACrashUntilAReload) {
  StandIn hall("EP6524K", Cable::tcp, {.number = 3});
  gateway.emplace(broker.url(), std::vector{entry("lobby", lobby), entry("hall", hall)},
                  Json{{"state_dir", state.path("state")}});
  await_ready(user);
  await_ready(user, "hall");
  for (const auto& [display, number] : {std::pair{&lobby, 3}, {&hall, 1}}) {
    display->unplug();
    display->with([number = number](simulator::Station& station) {
      station.panels.front() = make_panel("EP6524K", Clock::now(), {.number = number});
    });
    display->plug_in();
  }
  ASSERT_TRUE(process().logs("was hall, and is now lobby"));
  run({"history"});
  process().kill();

  Process again(program({"run", "--config", gateway->file()}));
  EXPECT_TRUE(again.logs("was hall, and is now lobby"));
  again.signal(SIGHUP);
  EXPECT_TRUE(eventually([&] {
    return again.count("was reloaded") > 0 && user.json("planar/gateway/main/info")["problems"].empty();
  }));
  EXPECT_EQ(again.stop(), 0);
}

TEST_F(ThroughGateway, EverydayStatesStillGiveAWholeBackupAndAnAudit) {
  lobby.misbehave("refuse=CON");
  start_both({{"states", "everyday"}, {"hold", {{"CON", 31}}}});
  EXPECT_THAT(run({"audit", "--csv"}), ends(1, "lobby,CON,31,50,hold,20"));
  const auto backup = Json::parse(run({"backup", "lobby"}).output);
  EXPECT_GT(backup["settings"].size(), 50);
  EXPECT_EQ(backup["settings"]["MON_ON"], json({"get", "lobby", "MON_ON"})["values"]["MON_ON"]);
}

TEST_F(ThroughGateway, ThePointListHasTheModelsThatTheGatewayHasFound) {
  start_both();
  ASSERT_EQ(gateway->process().stop(), 0);
  const auto listed = run({"points", "--csv"});
  EXPECT_EQ(listed.log, "");
  EXPECT_THAT(listed.output, AllOf(HasSubstr("\nlobby,lobby,MIN,Input,choice,planar/lobby/state/MIN,,"
                                             "planar/lobby/set/MIN,,,,VGA=0|HDMI1=9|HDMI2=10|HDMI3=11|"),
                                   HasSubstr("planar/lobby/set/VOL,0,100,%,"),
                                   HasSubstr("planar/board/set/MIN,,,,VGA=0|DVI=1|")));
  EXPECT_THAT(run({"points", "--state-dir", state.path("empty")}),
              ends(0, "the model of lobby, board is not known"));
}

TEST_F(ThroughGateway, APinHoldsAgainstForceAndAnAuditFailsOnWhatDiffers) {
  start_both({{"expected_serial", "SIM0000000001"}, {"hold", {{"VOL", 30}}}});
  const auto file = state.write("lobby.json", run({"backup", "lobby"}).output);
  EXPECT_THAT(run({"audit"}), ends(0, "as wanted"));
  lobby.misbehave("refuse=VOL");
  lobby.change("VOL", 1);
  ASSERT_TRUE(user.sees("planar/lobby/state/VOL", "1"));
  EXPECT_THAT(run({"audit", "--csv"}), ends(1, "lobby,VOL,30,1,hold,20"));

  put_in_a_spare();
  ASSERT_TRUE(process().logs("lobby is not served"));
  const auto writes = lobby.writes();
  EXPECT_THAT(run({"restore", "lobby", file, "--force"}), ends(1, "wrong_display"));
  EXPECT_THAT(run({"set", "lobby", "POW", "OFF", "--force"}), ends(1, "wrong_display"));
  EXPECT_EQ(lobby.writes(), writes);
}

TEST_F(ThroughGateway, AScanSaysWhatIsNewMovedOrMissingAndLeavesTheRestAlone) {
  start_both();
  const StandIn moved("EP6524K");
  const StandIn added("EP6524K", Cable::tcp, {.number = 9});
  const auto scan = [&] {
    Words rows;
    for (const auto& row : json({"scan", lobby.address(), board.address(), moved.address(), added.address()}))
      rows.push_back(fmt::format("{} {}", row["status"].get<std::string>(), row["id"].dump()));
    return rows;
  };
  lobby.unplug();
  ASSERT_TRUE(user.sees("planar/lobby/status", "offline"));
  EXPECT_THAT(scan(), ElementsAre("new null", "moved \"lobby\"", "in use \"board\""));
  EXPECT_THAT(user.history("planar/board/event"), IsEmpty());
  EXPECT_THAT(run({"scan", "--csv", moved.address(), added.address()}).output,
              AllOf(HasSubstr(added.address()), Not(HasSubstr(moved.address()))));

  ASSERT_EQ(process().stop(), 0);
  EXPECT_THAT(scan(), ElementsAre("new null", "moved \"lobby\"", "same \"board\""));
  EXPECT_EQ(json({"scan"}).at(0)["status"], "missing");
}

}  // namespace
}  // namespace planar::testing
