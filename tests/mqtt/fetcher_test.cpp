// Fetching retained topics: its answers, tries and rounds, and the bookmark that ends a round.

#include "tests/mqtt/bare_hub.hpp"

namespace planar::testing {
namespace {

class Fetching : public BareHub {
 protected:
  void fetch(const std::string& topic, mqtt::Fetch more = {}) {
    more.filters.insert(more.filters.begin(), topic);
    more.done = [this, topic](const mqtt::Fetched& fetched) {
      constexpr std::array words{"found ", "absent", "unknown"};
      answers[topic].push_back(words.at(static_cast<std::size_t>(fetched.outcome)) +
                               std::string(fetched.payload));
    };
    handles[topic] = bare.fetcher().fetch(std::move(more));
  }
  void lose_replays(const std::string& topic, int losses) {
    broker.habits.replay_delay = [topic, losses](const std::string& each) mutable {
      return each == topic && losses-- > 0 ? std::nullopt : std::optional{0s};
    };
  }

  std::map<std::string, Ids> answers;
  std::map<std::string, mqtt::Fetcher::Handle> handles;
};

TEST_F(Fetching, AnswersFoundAndAbsentOnceEach) {
  broker.store["a"] = "1";
  fetch("a");
  fetch("b");
  run_for(1min);
  EXPECT_THAT(answers["a"], ElementsAre("found 1"));
  EXPECT_THAT(answers["b"], ElementsAre("absent"));
}

TEST_F(Fetching, NeverCallsATopicAbsentThatItMayNotRead) {
  broker.habits.fate_of_subscription = [](const std::string& filter) {
    return filter == "a" ? Status::refused : Status::taken;
  };
  fetch("a");
  run_for(1min);
  EXPECT_THAT(answers["a"], ElementsAre("unknown"));
}

TEST_F(Fetching, TriesAsOftenAsItIsAskedTo) {
  broker.store = {{"a", "1"}};
  lose_replays("a", 4);
  fetch("a", {.tries = [] { return 2; }});
  run_for(1min);
  fetch("a", {.tries = [] { return 3; }});
  run_for(1min);
  EXPECT_THAT(answers["a"], ElementsAre("absent", "found 1"));
}

TEST_F(Fetching, WaitsOnASilentBrokerForAsLongAsItsPatienceLasts) {
  using Patience = mqtt::Fetch::Patience;
  broker.store["endless"] = "1";
  broker.habits.replay_delay = [](auto&) { return std::nullopt; };
  fetch("little", {.patience = Patience::little});
  fetch("one round");
  fetch("endless", {.patience = Patience::endless});
  run_for(2s);
  EXPECT_THAT(answers["little"], ElementsAre("unknown"));
  EXPECT_THAT(answers["one round"], IsEmpty());
  run_for(10min);
  EXPECT_THAT(answers["one round"], ElementsAre("unknown"));
  EXPECT_THAT(answers["endless"], IsEmpty());
  broker.habits = {};
  run_for(1min);
  EXPECT_THAT(answers["endless"], ElementsAre("found 1"));
}

TEST_F(Fetching, GoesOnAfterALostConnectionUnlessItIsDropped) {
  broker.store = {{"kept", "1"}, {"dropped", "2"}};
  broker.habits.replay_delay = [](auto&) { return 500ms; };
  fetch("kept");
  fetch("dropped");
  run_for(100ms);
  client.drop();
  handles.erase("dropped");
  run_for(1min);
  EXPECT_THAT(answers["kept"], ElementsAre("found 1"));
  EXPECT_THAT(answers["dropped"], IsEmpty());
}

TEST_F(Fetching, KeepsWithinFiftySubscriptionsAndPutsTheUrgentFirst) {
  connect();
  for (int number = 0; number < 200; ++number)
    fetch(fmt::format("t{}", number), {.priority = mqtt::Fetch::Priority::background});
  fetch("urgent");
  ASSERT_TRUE(run_until([&] { return answers.contains("urgent"); }));
  EXPECT_LE(answers.size(), mqtt::ReplayReader::topics_in_a_round);
  run_for(1min);
  EXPECT_THAT(answers, SizeIs(201));
  EXPECT_LE(client.most_subscriptions, 50U);
  EXPECT_EQ(count(bookmark), 1U) << "a bookmark that came promptly serves again";
}

TEST_F(Fetching, LosesNoRoundToALostBookmarkWhileReplaysGoOn) {
  lose_replays(bookmark, 1);
  fetch("first");
  run_for(1s);
  // Each of these keeps the repeated round from ending, and the next one is asked for meanwhile.
  for (int number = 0; number < 200; ++number) {
    client.events().received({"noise", "1", true});
    if (number == 20) fetch("second");
    run_for(10ms);
  }
  run_for(1s);
  EXPECT_THAT(answers["first"], ElementsAre("absent"));
  EXPECT_THAT(answers["second"], ElementsAre("absent"));
}

TEST_F(Fetching, TakesNoLateBookmarkOfAnEarlierRoundForItsOwn) {
  broker.store["second"] = "2";
  broker.habits.replay_delay = [](auto&) { return 5s; };
  broker.habits.reads_store_late = true;
  fetch("first");
  ASSERT_TRUE(run_until([&] { return answers.contains("first"); }));
  fetch("second");
  run_for(1min);
  EXPECT_THAT(answers["second"], ElementsAre("found 2"));
}

}  // namespace
}  // namespace planar::testing
