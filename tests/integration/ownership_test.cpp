// Which gateway owns which retained topics: displays that were removed, moved or claimed by two gateways, and
// two gateways with one name.
#include "mqtt/ownership/sweeper.hpp"
#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

class Ownership : public LiveTest {
 protected:
  // An earlier run of `main`, with the lobby, the hall and the attic.
  void run_once_with_all() {
    gateway.emplace(broker.url(),
                    std::vector{entry("lobby", lobby), entry("hall", hall), entry("attic", attic)});
    for (const auto* id : {"lobby", "hall", "attic"}) await_ready(user, id);
    gateway.reset();
    ASSERT_TRUE(user.sees("planar/gateway/main/availability", "offline"));
  }

  void expect_never_cleared(const std::string& id) {
    user.catch_up();
    for (const auto& topic : {"planar/" + id + "/info", "planar/" + id + "/availability",
                              "planar/" + id + "/state/POW", discovery_topic(id)}) {
      EXPECT_THAT(user.history(topic), AllOf(Not(IsEmpty()), Each(Not(IsEmpty())))) << topic;
    }
  }

  StandIn hall{"EP6504K"};
  StandIn attic{"EP6504K"};
};

TEST_F(Ownership, ADisplayThatIsTakenOutLeavesNoGhost) {
  run_once_with_all();
  start();
  ASSERT_TRUE(process().logs("its retained topics were cleared", 2));
  ASSERT_TRUE(user.sees("planar/hall/info", ""));
  ASSERT_TRUE(user.sees("planar/attic/info", ""));
  User late(broker);
  late.catch_up();
  EXPECT_THAT(late.topics(""), Each(AllOf(Not(HasSubstr("hall")), Not(HasSubstr("attic")))));
  expect_never_cleared("lobby");
}

// In the next two tests, the attic's topics being cleared shows that the gateway has finished clearing those
// of displays that it no longer has.
TEST_F(Ownership, ADisplayThatMovesIsNeverCleared) {
  run_once_with_all();
  const auto entities = [&] {
    Words ids;
    const auto document = user.json(discovery_topic("hall"));
    for (const auto& component : document["components"]) ids.push_back(component["unique_id"]);
    return ids;
  };
  const auto before = entities();
  const Gateway annex(broker.url(), {entry("hall", hall)}, {{"name", "annex"}});
  await_ready(user, "hall", "annex");
  start();
  ASSERT_TRUE(user.sees("planar/attic/info", ""));

  expect_never_cleared("hall");
  EXPECT_EQ(user.json("planar/hall/info")["gateway"], "annex");
  EXPECT_THAT(user.last(discovery_topic("hall")), HasSubstr("planar/gateway/annex/availability"));
  EXPECT_EQ(entities(), before);
}

TEST_F(Ownership, AGatewayThatIsDownKeepsItsDisplays) {
  run_once_with_all();
  {
    const Gateway annex(broker.url(), {entry("hall", hall)}, {{"name", "annex"}});
    await_ready(user, "hall", "annex");
  }
  start();
  ASSERT_TRUE(user.sees("planar/attic/info", ""));
  expect_never_cleared("hall");
}

TEST_F(Ownership, ADoubleClaimIsReportedByBoth) {
  start();
  Gateway annex(broker.url(), {entry("lobby", lobby)}, {{"name", "annex"}});
  EXPECT_TRUE(process().logs("lobby: also claimed by the gateway annex"));
  EXPECT_TRUE(annex.process().logs("lobby: also claimed by the gateway main"));

  EXPECT_EQ(annex.process().stop(), 0);
  EXPECT_TRUE(process().logs("lobby: no longer claimed"));
  EXPECT_TRUE(eventually([&] { return user.json("planar/lobby/info")["gateway"] == "main"; }));
  EXPECT_THAT(user.history("planar/lobby/availability"), Each("online"));
}

TEST_F(Ownership, TwoGatewaysWithOneNameAreNoticedAndClearNothing) {
  start();
  Gateway twin(broker.url(), {entry("hall", hall)});
  EXPECT_TRUE(process().logs("another gateway is running with the same name, main"));
  EXPECT_TRUE(twin.process().logs("another gateway is running with the same name, main"));
  // Counting polls lets more time pass than the Sweeper waits before it clears topics.
  ASSERT_TRUE(hall.is_read("VOL", (mqtt::Sweeper::grace + 3s) / 200ms));
  expect_never_cleared("lobby");
  EXPECT_EQ(twin.process().stop(), 0);
  EXPECT_TRUE(process().logs("the other gateway named main has gone"));
}

TEST_F(Ownership, AnEarlierRunOnASpareBrokerIsNoTwin) {
  Broker skip;
  skip.start();
  User watcher(skip);
  watcher.publish({"planar/gateway/main/instance", "an earlier run", true});
  watcher.catch_up();
  start({{"name", "Lobby"}}, {{"mqtt", {{"url", {broker.url(), skip.url()}}}}});
  broker.kill();
  await_ready(watcher);
  EXPECT_EQ(process().count("another gateway"), 0U);
}

TEST_F(Ownership, TwinsWithOneClientIdAreNoticedToo) {
  const Json fixed{{"mqtt", {{"client_id", "the-same"}}}};
  start({{"name", "Lobby"}}, fixed);
  Gateway twin(broker.url(), {entry("hall", hall)}, fixed);
  EXPECT_TRUE(process().logs("another gateway is running with the same name"));
  EXPECT_TRUE(twin.process().logs("another gateway is running with the same name"));
}

TEST_F(Ownership, ARestartInStandbyAnnouncesTheSameDocument) {
  start();
  user.ask("lobby/get");
  ASSERT_TRUE(eventually(
      [&] { return user.last(discovery_topic("lobby")).find("02:08:07:0d:ff:01") != std::string::npos; }));
  EXPECT_EQ(summary(user.ask("lobby/set/POW", "OFF")), "ok POW=OFF");
  gateway.reset();
  user.catch_up();
  const auto documents = user.history(discovery_topic("lobby"));
  const auto info = user.last("planar/lobby/info");

  start();
  ASSERT_TRUE(user.receives(discovery_topic("lobby"), documents.size() + 1));
  EXPECT_EQ(user.last(discovery_topic("lobby")), documents.back());
  EXPECT_EQ(user.last("planar/lobby/info"), info);
}

TEST_F(Ownership, DiscoveryIsRepeatedOnlyForHomeAssistantsBirth) {
  start();
  user.ask("lobby/get");
  ASSERT_TRUE(lobby.is_read("VOL", 10));
  const auto before = user.history(discovery_topic("lobby")).size();
  user.publish({"homeassistant/status", "offline"});
  user.ask("lobby/set/VOL", "1");
  user.publish({"homeassistant/status", "online"});
  ASSERT_TRUE(user.receives(discovery_topic("lobby"), before + 1));
  ASSERT_TRUE(lobby.is_read("VOL", 10));
  EXPECT_EQ(user.history(discovery_topic("lobby")).size(), before + 1);
}

TEST_F(Ownership, DiscoveryCanBeTurnedOff) {
  gateway.emplace(broker.url(), std::vector{entry("lobby", lobby)},
                  Json{{"homeassistant", {{"enabled", false}}}});
  ASSERT_TRUE(user.sees("planar/gateway/main/availability", "online"));
  ASSERT_TRUE(lobby.is_read("VOL", 10));
  EXPECT_THAT(user.topics("homeassistant/"), IsEmpty());
}

}  // namespace
}  // namespace planar::testing
