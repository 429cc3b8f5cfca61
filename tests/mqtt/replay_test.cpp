// Restarts on brokers whose replay is late, partial or lost. Nothing may be erased just because a message has
// not come.
#include <random>

#include "tests/harness/cpp/property.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

const Ids last_run{"awake", "asleep", "gone", "moved"};

// A second run, whose configuration no longer has `gone` and `moved`, and in which `asleep` is off.
struct Restart {
  void start() {
    talk.broker.store = before;
    talk.install_asleep("asleep");
    talk.start({"awake", "asleep"});
  }

  Store of_the_sleeper() const {
    auto topics = topics_of(before, "asleep");
    topics["planar/asleep/state/POW"] = "OFF";
    topics["planar/asleep/availability"] = "online";
    topics["planar/asleep/status"] = "standby";
    return topics;
  }

  const Store before = Conversation::left_by_a_run_with(last_run);
  Conversation talk;
};

class Replay : public ::testing::Test, public Restart {};

struct Habit {
  const char* name;
  Duration delay;
  bool replays_to_wildcards;
  bool reads_store_late;
};

class AnyReplay : public Replay, public ::testing::WithParamInterface<Habit> {};

TEST_P(AnyReplay, GivesTheSameEndStateAndNoWarning) {
  auto& habits = talk.broker.habits;
  habits.replay_delay = [](auto&) { return GetParam().delay; };
  habits.replays_to_wildcards = GetParam().replays_to_wildcards;
  habits.reads_store_late = GetParam().reads_store_late;
  start();
  talk.run_for(3min);

  EXPECT_EQ(topics_of(talk.broker.store, "asleep"), of_the_sleeper());
  EXPECT_THAT(topics_of(talk.broker.store, "gone"), IsEmpty());
  EXPECT_EQ(talk.stored(document_topic("awake")), before.at(document_topic("awake")));
  for (const auto& topic : {document_topic("asleep"), std::string("planar/asleep/info")})
    EXPECT_THAT(talk.broker.history[topic], AllOf(Not(IsEmpty()), Each(before.at(topic))));
  EXPECT_EQ(talk.rig.log.count("the broker does not"), 0);
  EXPECT_EQ(talk.stored_json("planar/gateway/main/info")["problems"], nlohmann::json::array());
  EXPECT_LE(talk.gateway->client.most_subscriptions, 50U);
}

INSTANTIATE_TEST_SUITE_P(, AnyReplay,
                         ::testing::Values(Habit{"Prompt", 0s, true, false}, Habit{"Late", 20ms, true, true},
                                           Habit{"VeryLate", 10s, true, false},
                                           Habit{"VeryLateFromTheStoreOfThen", 5s, true, true},
                                           Habit{"ByNameAlone", 0s, false, false},
                                           Habit{"LateAndByNameAlone", 5s, false, false}),
                         [](const auto& habit) { return habit.param.name; });

TEST_F(Replay, ThatIsLostLeavesThingsAsTheyAreUntilItComes) {
  talk.broker.habits.replay_delay = [](auto&) { return std::nullopt; };
  start();
  talk.run_for(10min);
  EXPECT_EQ(topics_of(talk.broker.store, "asleep"), of_the_sleeper());
  EXPECT_EQ(topics_of(talk.broker.store, "gone"), topics_of(before, "gone"));
  EXPECT_THAT(talk.broker.history[document_topic("awake")], Not(IsEmpty()));
  EXPECT_THAT(talk.problems(), ElementsAre("not_retained"));
  EXPECT_EQ(talk.rig.log.count("does not give retained messages back"), 1);

  talk.broker.habits = {};
  talk.run_for(2min);
  EXPECT_THAT(talk.problems(), IsEmpty());
  EXPECT_THAT(talk.broker.history[document_topic("asleep")],
              ElementsAre(before.at(document_topic("asleep"))));
}

TEST_F(Replay, OfOneInfoThatKeepsGettingLostIsAskedForAgain) {
  talk.broker.habits.replay_delay = [losses = 5](const std::string& topic) mutable {
    return topic == "planar/asleep/info" && losses-- > 0 ? std::nullopt : std::optional{0s};
  };
  start();
  talk.run_for(2min);
  EXPECT_THAT(talk.broker.history["planar/asleep/info"], ElementsAre(before.at("planar/asleep/info")));
}

TEST_F(Replay, OfNothingDelaysNoNewDisplay) {
  talk.install_asleep("new");
  talk.start({"new"});
  talk.run_for(100ms);
  EXPECT_EQ(talk.stored("planar/gateway/main/availability"), "online");
  EXPECT_EQ(talk.stored_json("planar/new/info")["gateway"], "main");
  EXPECT_THAT(talk.stored_json(document_topic("new"))["components"], SizeIs(3));
}

TEST_F(Replay, IsNotNeededForASweepThatARestartCutShort) {
  talk.broker.habits.replays_to_wildcards = false;
  start();
  talk.run_for(3s);
  talk.stop();
  EXPECT_EQ(topics_of(talk.broker.store, "gone"), topics_of(before, "gone"));

  Conversation next;
  next.broker.habits.replays_to_wildcards = false;
  next.broker.store = talk.broker.store;
  next.start({"awake"});
  next.run_for(7s);
  EXPECT_THAT(topics_of(next.broker.store, "gone"), IsEmpty());
  EXPECT_FALSE(next.stored_json("planar/gateway/main/info").contains("leaving"));
}

TEST_F(Replay, ThatIsOlderThanAnotherGatewaysInfoClearsNothing) {
  talk.broker.habits.replay_delay = [](auto&) { return 3s; };
  start();
  talk.run_for(10s);
  talk.broker.publish({"planar/moved/info", R"({"gateway":"annex"})", true});
  talk.run_for(1min);
  EXPECT_THAT(topics_of(talk.broker.store, "gone"), IsEmpty());
  EXPECT_THAT(topics_of(talk.broker.store, "moved"), SizeIs(topics_of(before, "moved").size()));
}

TEST_F(Replay, OfADisplayThatAnotherGatewayClearedIsPublishedAgain) {
  start();
  talk.run_for(20s);
  const auto topics = topics_of(talk.broker.store, "awake");
  for (const auto& [topic, payload] : topics) talk.broker.store.erase(topic);
  talk.broker.publish({"planar/awake/info", "", true});
  talk.run_for(1s);
  EXPECT_EQ(topics_of(talk.broker.store, "awake"), topics);
}

TEST_F(Replay, ToNamesAloneStillIntroducesGateways) {
  talk.broker.habits.replays_to_wildcards = false;
  talk.start_annex({"awake"});
  talk.run_for(5s);
  talk.start({"awake"});
  talk.run_for(5s);
  EXPECT_EQ(talk.rig.log.count("awake: also claimed by the gateway"), 2);
  EXPECT_EQ(talk.stored_json("planar/gateway/main/info")["peers"], nlohmann::json::array({"annex"}));
  const auto messages = talk.broker.history["planar/gateway/main/info"].size();
  talk.run_for(1min);
  EXPECT_THAT(talk.broker.history["planar/gateway/main/info"], SizeIs(messages));
}

TEST_F(Replay, OfAnEarlierRunThatLooksLiveIsNoTwin) {
  talk.broker.habits = {.replay_delay = [](auto&) { return 200ms; }, .stores_everything = true};
  talk.start({"awake"});
  talk.run_for(2s);
  talk.broker.publish({"planar/gateway/main/instance", "an earlier run", true});
  talk.run_for(1s);
  EXPECT_THAT(talk.problems(), IsEmpty());
  talk.broker.publish({"planar/gateway/main/instance", "an earlier run", true});
  talk.run_for(1s);
  EXPECT_THAT(talk.problems(), ElementsAre("name_shared"));
}

TEST(ReplayProperty, NothingInUseIsClearedUnderAnyDelayReorderingOrLoss) {
  int sweeps = 0;
  expect_property([&] {
    Restart restart;
    auto& talk = restart.talk;
    const int percent_lost = std::array{0, 10, 50, 90, 100}.at(static_cast<std::size_t>(pick(0, 4)));
    const int longest_delay = std::array{1, 50, 2000, 20'000}.at(static_cast<std::size_t>(pick(0, 3)));
    std::mt19937 dice(static_cast<unsigned>(pick(0, 1'000'000)));
    talk.broker.habits.replay_delay = [&](auto&) -> std::optional<Duration> {
      if (static_cast<int>(dice() % 100) < percent_lost) return std::nullopt;
      return 1ms * (static_cast<int>(dice() % 100'000) % longest_delay);
    };
    talk.broker.habits.replays_to_wildcards = pick(0, 1) == 1;
    talk.broker.habits.reads_store_late = pick(0, 1) == 1;
    talk.broker.store = restart.before;
    talk.install_asleep("asleep");
    talk.start_annex({"moved"});
    talk.run_for(1ms * pick(0, 6000));
    talk.start({"awake", "asleep"});
    talk.run_for(1ms * pick(0, 20'000));
    if (pick(0, 1) == 1 && talk.hub().connection().is_connected()) talk.gateway->client.drop();
    talk.run_for(45s);

    for (const std::string id : {"awake", "asleep", "moved"}) {
      for (const auto& [topic, payload] : topics_of(restart.before, id))
        RC_ASSERT(std::ranges::count(talk.broker.history[topic], "") == 0);
    }
    const auto ghost = topics_of(talk.broker.store, "gone");
    RC_ASSERT(ghost.empty() || ghost.contains("planar/gone/info"));
    sweeps += ghost.empty() ? 1 : 0;

    // Every fetch ends, once the broker replays again.
    talk.broker.habits = {};
    RC_ASSERT(talk.run_until([&] { return talk.hub().fetcher().unanswered() == 0; }, 5min));
  });
  EXPECT_GT(sweeps, 0) << "a gateway that never clears anything would pass";
}

}  // namespace
}  // namespace planar::testing
