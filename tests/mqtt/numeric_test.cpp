#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

struct NumericRun : Conversation {
  explicit NumericRun(bool is_on = true) {
    settings.numeric = is_on;
    groups = {{"all", "All"}};
  }
  void start_and_settle(const Ids& ids = {"a", "b"}) {
    start(ids);
    run_for(30s);
  }
  void send(const std::string& path, const std::string& value) {
    broker.publish({"planar/" + path, value});
    run_for(20s);
  }
  Store numbers_of(const std::string& id) const {
    Store numbers;
    for (const auto& [topic, payload] : topics_of(broker.store, id)) {
      if (topic.find("/numeric/") != std::string::npos) numbers[topic.substr(topic.rfind('/') + 1)] = payload;
    }
    return numbers;
  }
};

class Numeric : public ::testing::Test, public NumericRun {};

TEST_F(Numeric, IsOffUnlessAskedFor) {
  NumericRun plain(/*is_on=*/false);
  plain.start_and_settle();
  EXPECT_THAT(plain.broker.order, Each(Not(HasSubstr("numeric"))));
  EXPECT_THAT(plain.stored("planar/a/info") + plain.stored("planar/gateway/main/info"),
              Not(HasSubstr("numeric")));
}

TEST_F(Numeric, HasEachSwitchAndChoiceAsTheNumberThatASetTakes) {
  start_and_settle();
  for (const auto& command : rig.fleet.find("a")->profile().commands) {
    const bool has_number =
        command.readable && (command.is_switch() || command.kind == protocol::Kind::choice);
    const auto number = stored("planar/a/numeric/" + command.code);
    ASSERT_EQ(!number.empty(), has_number) << command.code;
    if (!has_number) continue;
    const auto bytes = std::get<protocol::Bytes>(protocol::parse_intent(command, number).value());
    EXPECT_EQ(protocol::decode_value(command, bytes), stored("planar/a/state/" + command.code));
  }
  send("a/set", R"({"MIN": 13, "MUT": 1, "GAC": 0})");
  EXPECT_THAT(numbers_of("a"), ::testing::IsSupersetOf(Store{{"MIN", "13"}, {"MUT", "1"}, {"GAC", "0"}}));
}

TEST_F(Numeric, ComesBeforeTheResult) {
  start_and_settle();
  broker.order.clear();
  send("a/set/MUT", "ON");
  EXPECT_LT(std::ranges::find(broker.order, "planar/a/numeric/MUT"),
            std::ranges::find(broker.order, "planar/a/result"));
}

TEST_F(Numeric, IsMinusOneForAValueOutsideTheTable) {
  start_and_settle();
  site("a").panel().set("MIN", 77, rig.now);
  run_for(5s);
  EXPECT_EQ(stored("planar/a/numeric/MIN"), "-1");
}

TEST_F(Numeric, FollowsTheStatus) {
  start_and_settle();
  send("a/set/POW", "0");
  send("a/set/POW", "1");
  site("a").station.faults.sleeps_silently = true;
  send("a/set/POW", "0");
  site("b").plugged_in = false;
  run_for(30s);
  const auto& statuses = broker.history["planar/a/numeric/status"];
  EXPECT_THAT(Ids(statuses.begin(), statuses.begin() + 4), ElementsAre("4", "2", "3", "4"));
  EXPECT_EQ(statuses.back(), "1");
  EXPECT_EQ(stored("planar/b/numeric/status"), "0");
}

TEST_F(Numeric, CoversAListedGroup) {
  start_and_settle();
  EXPECT_EQ(numbers_of("all"),
            (Store{{"POW", "1"}, {"MIN", "9"}, {"MUT", "0"}, {"BLC", "1"}, {"status", "4"}}));
  send("a/set/MIN", "HDMI2");
  EXPECT_EQ(stored("planar/all/numeric/MIN"), "-1");
  send("all/set/POW", "0");
  EXPECT_EQ(numbers_of("all"),
            (Store{{"POW", "0"}, {"MIN", "-1"}, {"MUT", "-1"}, {"BLC", "-1"}, {"status", "2"}}));
}

TEST_F(Numeric, IsRetainedOnlyWhereTheStateIs) {
  adjust = [](driver::Settings& display) { display.states.is_all = false; };
  groups.clear();
  start_and_settle();
  send("a/set/KLC", "1");
  EXPECT_THAT(broker.history["planar/a/numeric/KLC"], ElementsAre("1"));
  EXPECT_THAT(numbers_of("a"), SizeIs(6));
}

TEST_F(Numeric, IsRestoredToABrokerThatLostIt) {
  start_and_settle();
  const auto before = std::pair{numbers_of("a"), numbers_of("all")};
  broker.store.clear();
  gateway->client.drop();
  run_for(10s);
  EXPECT_EQ((std::pair{numbers_of("a"), numbers_of("all")}), before);
}

TEST_F(Numeric, IsClearedWithItsDisplayOrGroup) {
  start_and_settle();
  groups.clear();
  reload({"b"});
  run_for(30s);
  EXPECT_THAT(topics_of(broker.store, "a"), IsEmpty());
  EXPECT_THAT(topics_of(broker.store, "all"), IsEmpty());
}

TEST_F(Numeric, IsClearedWithADisplayWhoseProfileHasGone) {
  broker.store = {{"planar/beam/info", R"({"gateway": "main", "family": "beam", "numeric": true})"},
                  {"planar/beam/state/LNS", "Wide"},
                  {"planar/beam/numeric/LNS", "2"}};
  start_and_settle();
  EXPECT_THAT(topics_of(broker.store, "beam"), IsEmpty());
}

TEST_F(Numeric, OfAGroupIsClearedAcrossALostConnection) {
  start_and_settle();
  stop();
  NumericRun next(/*is_on=*/false);
  next.broker.store = broker.store;
  bool has_hung_up = false;
  next.broker.habits.fate_of = [&](const mqtt::Message& message, int) {
    if (has_hung_up || !message.topic.starts_with("planar/all/numeric/")) return Status::taken;
    has_hung_up = true;
    return Status::hung_up_on;
  };
  next.start_and_settle();
  EXPECT_TRUE(has_hung_up);
  EXPECT_THAT(next.numbers_of("all"), IsEmpty());
}

TEST_F(Numeric, IsClearedOnceItIsTurnedOff) {
  start_and_settle();
  stop();
  NumericRun next(/*is_on=*/false);
  next.broker.store = broker.store;
  next.start_and_settle({"a"});
  for (const auto& [topic, payload] : next.broker.store)
    EXPECT_TRUE(payload.empty() || (topic + payload).find("numeric") == std::string::npos) << topic;
  EXPECT_EQ(next.stored("planar/a/state/MUT"), "OFF");
}

}  // namespace
}  // namespace planar::testing
