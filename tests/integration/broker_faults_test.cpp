// Brokers that are away, hang, forget, or are old.
#include <csignal>

#include "tests/integration/live_test.hpp"
#include "tests/integration/old_broker.hpp"

namespace planar::testing {
namespace {

using BrokerFaults = LiveTest;

TEST_F(BrokerFaults, OneThatIsDownAtStartIsWaitedForAndLoggedOnce) {
  Broker late;
  gateway.emplace(late.url(), std::vector{entry("lobby", lobby)});
  ASSERT_TRUE(process().logs("can't connect to the broker at " + late.url() + ": Connection refused"));
  ASSERT_TRUE(lobby.is_read("VOL", 8));
  late.start();

  User watcher(late);
  await_ready(watcher);
  EXPECT_EQ(summary(watcher.ask("lobby/set/VOL", "3")), "ok VOL=3");
  EXPECT_EQ(process().count("Connection refused"), 1U);
  EXPECT_EQ(process().count("connected to the broker at " + late.url() + " with MQTT 5"), 1U);
}

TEST_F(BrokerFaults, OneThatComesBackEmptyIsToldEverythingAgain) {
  start();
  user.ask("lobby/get");
  auto topics = user.topics("planar/lobby/state/");
  topics.insert(topics.end(), {"planar/lobby/info", "planar/gateway/main/info"});

  broker.kill();
  ASSERT_TRUE(process().logs("lost the broker"));
  for (const int volume : {1, 2, 3}) {
    lobby.change("VOL", volume);
    ASSERT_TRUE(lobby.is_read("VOL", 2));
  }
  broker.start();
  User watcher(broker);
  await_ready(watcher);
  for (const auto& topic : topics) EXPECT_TRUE(watcher.receives(topic));
  EXPECT_THAT(watcher.history("planar/lobby/state/VOL"), ElementsAre("3")) << "only the newest value is kept";
  EXPECT_EQ(summary(watcher.ask("lobby/set/VOL", "4")), "ok VOL=4");
}

TEST_F(BrokerFaults, OneThatHangsIsGivenUpOnAndFoundAgain) {
  start();
  broker.hang();
  ASSERT_TRUE(process().logs("it stopped answering"));
  lobby.change("VOL", 6);
  ASSERT_TRUE(lobby.is_read("VOL", 2)) << "displays are served meanwhile";
  broker.resume();
  ASSERT_TRUE(user.sees("planar/lobby/state/VOL", "6"));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "7")), "ok VOL=7");
  EXPECT_TRUE(user.sees("planar/gateway/main/availability", "online"));
}

TEST_F(BrokerFaults, AResultOutlastsTheConnection) {
  start({{"timeout", "1m"}, {"model", "EP6524K"}});
  lobby.with([](simulator::Station& station) { station.faults.glitches.push_back({.code = "RCU"}); });
  user.publish({"planar/lobby/set/RCU", "MENU"});
  ASSERT_TRUE(eventually([&] { return !lobby.writes().empty(); }));

  broker.kill();
  ASSERT_TRUE(process().logs("lost the broker"));
  lobby.unplug();
  lobby.plug_in();
  ASSERT_TRUE(lobby.is_read("VOL"));
  // The user must be listening before the gateway is back.
  process().signal(SIGSTOP);
  broker.start();
  const User watcher(broker);
  process().signal(SIGCONT);
  EXPECT_EQ(summary(watcher.json("planar/lobby/result")), "timeout:RCU");
}

TEST_F(BrokerFaults, AWillThatComesLateIsCorrected) {
  start();
  user.publish({"planar/gateway/main/availability", "offline", true});
  ASSERT_TRUE(user.receives("planar/gateway/main/availability", 3));
  EXPECT_THAT(user.history("planar/gateway/main/availability"), ElementsAre("online", "offline", "online"));
}

TEST_F(BrokerFaults, AListOfUrlsIsFailedOverAlong) {
  const Broker never_started;
  Broker skip;
  skip.start();
  start({{"name", "Lobby"}}, {{"mqtt", {{"url", {never_started.url(), broker.url(), skip.url()}}}}});
  User watcher(skip);
  broker.kill();
  await_ready(watcher);
  EXPECT_EQ(summary(watcher.ask("lobby/set/VOL", "4")), "ok VOL=4");
}

TEST_F(BrokerFaults, OneWithoutMqtt5IsSpokenToIn311) {
  for (const auto manner : {OldBroker::refuses, OldBroker::hangs_up}) {
    const OldBroker old(broker.address(), manner);
    Gateway through_old(old.url(), {entry("lobby", lobby)});
    ASSERT_TRUE(through_old.process().logs("with MQTT 3.1.1"));
    await_ready(user);
    EXPECT_EQ(summary(user.ask("lobby/set/VOL", "4")), "ok VOL=4");
    through_old.process().kill();
    EXPECT_TRUE(user.sees("planar/gateway/main/availability", "offline"));
  }
}

TEST_F(BrokerFaults, OneThatEndsTheSessionIsHeard) {
  const OldBroker parting(broker.address(), OldBroker::admits_and_dismisses);
  Gateway dismissed(parting.url(), {entry("lobby", lobby)});
  EXPECT_TRUE(dismissed.process().logs("it gave the MQTT reason code 0x8B"));
}

TEST_F(BrokerFaults, AVersionThatIsAskedForIsKeptTo) {
  const OldBroker old(broker.address(), OldBroker::refuses);
  Gateway strict(old.url(), {entry("lobby", lobby)}, {{"mqtt", {{"version", "5"}}}});
  EXPECT_TRUE(strict.process().logs("mqtt.version"));
  start({{"name", "Lobby"}}, {{"mqtt", {{"version", "3.1.1"}, {"qos", 2}}}});
  EXPECT_TRUE(process().logs("with MQTT 3.1.1"));
  EXPECT_EQ(summary(user.ask("lobby/set/VOL", "4")), "ok VOL=4");
  EXPECT_EQ(strict.process().count("connected to the broker"), 0U);
}

}  // namespace
}  // namespace planar::testing
