// What the hub learns of a broker as it connects, and what it holds back meanwhile.

#include "tests/mqtt/bare_hub.hpp"

namespace planar::testing {
namespace {

class Handshake : public BareHub {
 protected:
  struct Recorder final : mqtt::Feature {
    using Feature::Feature;

    void ready() override { seen.emplace_back("ready"); }
    void received(const mqtt::Message& message) override {
      seen.push_back((message.replayed ? "old " : "live ") + message.payload);
    }
    Ids seen;
  };

  Handshake() { bare.always_subscribe_first("a"); }

  Recorder recorder{bare};
};

TEST_F(Handshake, EndsWithTheFirstBookmarkOnAStandardBroker) {
  broker.store["a/b"] = "1";
  run_for(20ms);
  EXPECT_THAT(recorder.seen, ElementsAre("old 1", "ready"));
  EXPECT_TRUE(bare.habits().echoes);
  EXPECT_FALSE(bare.habits().stores_everything);
  EXPECT_FALSE(bare.habits().wildcards_skip_parents);
}

TEST_F(Handshake, MarksTheReplaysOfAServerThatStoresEverything) {
  broker.habits = {.replay_delay = [](auto&) { return 200ms; }, .stores_everything = true};
  broker.store["a/b"] = "1";
  connect();
  broker.publish({"a/b", "2", true});
  broker.publish({"a/b", "NaN", true});
  run_for(1s);
  EXPECT_THAT(recorder.seen, ElementsAre("old 1", "ready", "live 2", "live "));
  EXPECT_EQ(bare.habits().replays, mqtt::BrokerHabits::Replays::timed);
}

TEST_F(Handshake, CorrectsItsGuessWhenSuchAServerIsVeryLate) {
  broker.habits = {.replay_delay = [](auto&) { return 5s; }, .stores_everything = true};
  connect();
  EXPECT_FALSE(bare.habits().stores_everything);
  run_for(5s);
  EXPECT_TRUE(bare.habits().stores_everything);
  EXPECT_THAT(core.problems().list(), IsEmpty());
}

TEST_F(Handshake, SubscribesToTheRootOnlyWhereAWildcardSkipsIt) {
  broker.habits.wildcards_skip_parents = true;
  connect();
  run_for(1s);
  broker.publish({"a", "1"});
  run_for(1s);
  EXPECT_THAT(recorder.seen, ElementsAre("ready", "live 1"));
}

TEST_F(Handshake, StartsAgainWhenTheConnectionEndsHalfway) {
  broker.habits.replay_delay = [](auto&) { return 5s; };
  run_for(100ms);
  broker.publish({"a/b", "lost with the connection"});
  run_for(100ms);
  client.drop();
  run_for(1min);
  EXPECT_THAT(recorder.seen, ElementsAre("ready"));
}

}  // namespace
}  // namespace planar::testing
