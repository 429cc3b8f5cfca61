// Starting, stopping and reloading the gateway.
#include <csignal>

#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

using Service = LiveTest;

TEST_F(Service, SaysOfflineAtEitherSignal) {
  for (const int signal : {SIGTERM, SIGINT}) {
    start();
    process().signal(signal);
    EXPECT_EQ(process().wait(), 0);
    user.catch_up();
    EXPECT_EQ(user.last("planar/gateway/main/availability"), "offline");
    EXPECT_EQ(user.last("planar/lobby/availability"), "offline");
  }
}

TEST_F(Service, LeavesItsWillWhenKilled) {
  start();
  process().kill();
  ASSERT_TRUE(user.sees("planar/gateway/main/availability", "offline"));
  EXPECT_TRUE(User(broker).sees("planar/gateway/main/availability", "offline"));
}

TEST_F(Service, CancelsWhatIsWaitingAsItStops) {
  start({{"timeout", "1m"}});
  lobby.with([](simulator::Station& station) { station.faults.glitches.push_back({.code = "RCU"}); });
  user.publish({"planar/lobby/set/RCU", "MENU"});
  ASSERT_TRUE(eventually([&] { return !lobby.writes().empty(); }));
  EXPECT_EQ(process().stop(), 0);
  EXPECT_EQ(summary(user.json("planar/lobby/result")), "cancelled:null");
}

TEST_F(Service, StopsThoughTheBrokerHangs) {
  start();
  broker.hang();
  EXPECT_EQ(process().stop(), 0);
  gateway.emplace(broker.url(), std::vector{entry("lobby", lobby)});
  ASSERT_TRUE(lobby.is_read("VOL", 2));
  EXPECT_EQ(process().stop(), 0) << "in the middle of connecting";
  broker.resume();
}

TEST_F(Service, RunsFromTheCommandLineAndTraces) {
  Process trial(
      program({"run", "--broker", broker.url(), "--display", "lobby=" + lobby.address(), "--trace"}));
  await_ready(user, "lobby", "trial");
  user.ask("lobby/set/BRI", "80");
  EXPECT_TRUE(trial.logs("07 01 02 42 52 49 50 08  id 1 write BRI 80"));
  EXPECT_TRUE(trial.logs("07 01 00 42 52 49 50 08  id 1 reply BRI 80"));
  EXPECT_EQ(trial.stop(), 0);
  EXPECT_EQ(trial.output(), "");
}

TEST_F(Service, TakesItsNameAndBaseTopicFromTheCommandLine) {
  const Process east(program({"run", "--broker", broker.url(), "--display", "lobby=" + lobby.address(),
                              "--name", "east", "--base-topic", "av"}));
  ASSERT_TRUE(user.sees("av/gateway/east/availability", "online"));
  EXPECT_THAT(run_program({"status", "--broker", broker.url(), "--base-topic", "av"}).output,
              HasSubstr("east"));
}

TEST_F(Service, KeepsWhatTheConfigurationHolds) {
  start({{"hold", {{"KLC", "ON"}}}, {"sync_clock", true}, {"timezone", "Europe/Oslo"}});
  EXPECT_TRUE(eventually([&] { return lobby.held("KLC") == 1; }));
  EXPECT_EQ(summary(user.ask("lobby/set/KLC", "OFF")), "held:KLC");
  ASSERT_TRUE(eventually(
      [&] { return process().count("set CLOCK to NOW") + process().count("sync_clock waits") > 0; }));
  if (process().count("sync_clock waits") > 0) {
    EXPECT_LT(std::stod(run_to_end({"cat", "/proc/uptime"}).output), 660)
        << "only a host that has just started waits";
    return;
  }
  EXPECT_THAT(user.ask("lobby/get/CLOCK_DRIFT")["values"]["CLOCK_DRIFT"].get<int>(), ::testing::AnyOf(-1, 0));
}

TEST_F(Service, SaysSoWhereItMayOpenTooFewFiles) {
  const auto finished = run_to_end({"prlimit", "--nofile=40", PROGRAM_PATH, "run", "--broker", broker.url(),
                                    "--display", "lobby=" + lobby.address()});
  EXPECT_EQ(finished.code, 2);
  EXPECT_THAT(finished.log, HasSubstr("the limit on open files is 40"));
}

TEST_F(Service, AReloadLeavesUnchangedDisplaysAlone) {
  StandIn hall("EP6504K");
  const auto http = fresh_address();
  start({{"name", "Lobby"}}, {{"http", {{"listen", http.text()}}}});
  const auto same_lobby = entry("lobby", lobby, {{"name", "Lobby"}});

  ASSERT_TRUE(gateway->reload({{"displays", {same_lobby, entry("hall", hall)}}}));
  await_ready(user, "hall");
  ASSERT_TRUE(gateway->reload(
      {{"displays", {same_lobby, entry("hall", hall, {{"name", "Great hall"}, {"timeout", "1m"}})}}}));
  EXPECT_TRUE(
      eventually([&] { return user.json(discovery_topic("hall"))["device"]["name"] == "Great hall"; }));

  hall.with([](simulator::Station& station) { station.faults.glitches.push_back({.code = "RCU"}); });
  user.publish({"planar/hall/set/RCU", "MENU"});
  ASSERT_TRUE(eventually([&] { return !hall.writes().empty(); }));
  ASSERT_TRUE(gateway->reload({{"displays", {same_lobby}}}));
  EXPECT_EQ(summary(user.json("planar/hall/result")), "cancelled:null");
  EXPECT_TRUE(user.sees("planar/hall/info", ""));
  EXPECT_EQ(user.last(discovery_topic("hall")), "");

  EXPECT_THAT(user.history("planar/lobby/availability"), Each("online"));
  EXPECT_THAT(user.history("planar/gateway/main/availability"), Each("online"));
  EXPECT_THAT(http_get(http, "/metrics"), HasSubstr("\nplanar2mqtt_display_reconnects_total 0\n"));
  EXPECT_EQ(process().count("lobby: identified as"), 1U);
}

TEST_F(Service, ABadFileLeavesTheOldOneInForce) {
  start();
  EXPECT_FALSE(gateway->reload_text("mqtt:\n  urll: mqtt://localhost\n"));
  EXPECT_TRUE(process().logs(gateway->file() + ":2"));
  EXPECT_FALSE(gateway->reload({{"name", "other"}}));
  EXPECT_TRUE(process().logs("needs a restart"));
  EXPECT_FALSE(gateway->reload({{"http", {{"listen", broker.address().text()}}}}));
  EXPECT_TRUE(process().logs("http.listen: can't listen on"));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "4")), "ok VOL=4");
}

TEST_F(Service, AReloadInTheMiddleOfConnectingCounts) {
  Broker next;
  next.start();
  broker.hang();
  gateway.emplace(broker.url(), std::vector{entry("lobby", lobby)});
  ASSERT_TRUE(lobby.is_read("VOL"));
  ASSERT_TRUE(gateway->reload({{"mqtt", {{"url", next.url()}}}}));
  broker.resume();
  await_ready(User(next));
}

TEST_F(Service, AReloadCanMoveItToAnotherBroker) {
  Broker next;
  next.start();
  start();
  ASSERT_TRUE(gateway->reload({{"mqtt", {{"url", next.url()}}}}));
  await_ready(User(next));
  EXPECT_TRUE(user.sees("planar/gateway/main/availability", "offline"));
}

using HalfSavedInventory = LiveTest;

TEST_F(HalfSavedInventory, IsRefusedAtAReloadAndClearsNothingAtAStart) {
  const Scratch folder;
  const auto whole = "id,address\nlobby," + lobby.address();
  const Json with_sheet{{"displays", folder.write("a.csv", whole)}};
  gateway.emplace(broker.url(), std::vector<Json>{}, with_sheet);
  await_ready(user);
  folder.write("a.csv", "id,address\n");
  EXPECT_FALSE(gateway->reload(Json::object()));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "5")), "ok VOL=5");

  gateway.emplace(broker.url(), std::vector<Json>{}, with_sheet);
  EXPECT_TRUE(process().logs(
      "a.csv has a header and no displays, as if half saved, so none is served and nothing is cleared"));
  folder.write("a.csv", whole);
  EXPECT_TRUE(gateway->reload(Json::object()));
  EXPECT_TRUE(process().logs("the problem inventory_empty is over"));
}

}  // namespace
}  // namespace planar::testing
