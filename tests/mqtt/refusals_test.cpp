// Brokers that refuse, drop, throttle or don't keep what is published.
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

Ids many(int count) {
  Ids ids;
  for (int number = 0; number < count; ++number) ids.push_back(fmt::format("d{}", number));
  return ids;
}

class Refusing : public ::testing::Test, public Conversation {
 protected:
  void expect_all_retained(const Ids& ids) {
    for (const auto& [topic, payloads] : broker.history) {
      if (!topic.ends_with("mark") && topic.find("/probe") == std::string::npos) {
        ASSERT_EQ(stored(topic), payloads.back()) << topic;
      }
    }
    for (const auto& id : ids) ASSERT_GT(topics_of(broker.store, id).size(), 170U) << id;
    EXPECT_THAT(problems(), IsEmpty());
    EXPECT_EQ(rig.log.count("the broker does not"), 0);
  }

  // Makes the broker store only `limit` retained messages a second.
  void throttle(int limit) {
    broker.habits.fate_of = [this, limit, stored = 0, since = long_ago](const mqtt::Message& message,
                                                                        int) mutable {
      if (rig.now - since > 1s) std::tie(since, stored) = std::pair(rig.now, 0);
      return message.retained && ++stored > limit ? Status::passed_on_unstored : Status::taken;
    };
  }
};

class EachWayToRefuse : public Refusing, public ::testing::WithParamInterface<Status> {
 protected:
  void expect_one_problem_until_mended(const std::string& code, const std::string& words) {
    start({"a", "b"});
    run_for(30s);
    EXPECT_THAT(problems(), ElementsAre(code));
    const auto connections = gateway->client.attempts.size();
    EXPECT_LE(connections, 8U);
    broker.publish({"planar/a/set/VOL", "5"});
    run_for(4min);
    EXPECT_THAT(results("a"), ElementsAre("ok"));
    EXPECT_THAT(gateway->client.attempts, SizeIs(connections));
    EXPECT_EQ(rig.log.count(words), 1);
    EXPECT_THAT(stored_json("planar/gateway/main/info")["problems"][0]["message"], HasSubstr(words));

    broker.habits = {};
    run_for(20min);
    EXPECT_THAT(problems(), IsEmpty());
    for (const std::string id : {"a", "b"}) EXPECT_GT(topics_of(broker.store, id).size(), 170U);
    EXPECT_NE(stored(document_topic("b")), "");
  }
};

TEST_P(EachWayToRefuse, ATopic) {
  broker.habits.fate_of = [](const mqtt::Message& message, int) {
    return message.topic.starts_with("planar/") ? Status::taken : GetParam();
  };
  expect_one_problem_until_mended("publish_refused",
                                  "its ACL must let the gateway write and read homeassistant/");
}

INSTANTIATE_TEST_SUITE_P(, EachWayToRefuse,
                         ::testing::Values(Status::dropped, Status::refused, Status::hung_up_on));

class EachWayToLimit : public EachWayToRefuse {};

TEST_P(EachWayToLimit, ASize) {
  broker.habits.fate_of = [](const mqtt::Message& message, int) {
    return message.size() < 10'240 ? Status::taken : GetParam();
  };
  expect_one_problem_until_mended("message_too_large", "discovery documents are too large");
}

INSTANTIATE_TEST_SUITE_P(, EachWayToLimit, ::testing::Values(Status::dropped, Status::hung_up_on));

TEST_F(Refusing, ASubscriptionIsNamedAndTriedAgain) {
  for (const auto status : {Status::refused, Status::hung_up_on}) {
    Conversation talk;
    talk.broker.habits.fate_of_subscription = [status](const std::string& filter) {
      return filter == "planar/+/get/#" ? status : Status::taken;
    };
    talk.start({"tv"});
    talk.run_for(1min);
    EXPECT_THAT(talk.problems(), ElementsAre("subscription_refused"));
    EXPECT_EQ(talk.rig.log.count("refused the subscription to planar/+/get/#"), 1);
    talk.broker.habits = {};
    talk.run_for(10min);
    talk.broker.publish({"planar/tv/get/POW", ""});
    talk.run_for(1s);
    EXPECT_THAT(talk.results("tv"), ElementsAre("ok"));
    EXPECT_THAT(talk.problems(), IsEmpty());
  }
}

TEST_F(Refusing, ResponseTopicsCostFewConnectionsAndNoResult) {
  broker.habits.fate_of = [](const mqtt::Message& message, int) {
    return message.topic.starts_with("no") ? Status::hung_up_on : Status::taken;
  };
  start({"a", "b"});
  run_for(10s);
  for (int number = 0; number < 50; ++number) {
    broker.publish({"planar/all/get/POW", "", false, fmt::format("no{}/{}", number / 5, number)});
    run_for(1s);
    broker.publish({"planar/a/get/POW", "", false, "yes"});
    run_for(1s);
  }
  EXPECT_LE(gateway->client.attempts.size(), 7U);
  EXPECT_THAT(results("b"), SizeIs(50));
  EXPECT_THAT(broker.history["yes"], SizeIs(50));
  EXPECT_THAT(problems(), ElementsAre("response_refused"));
}

TEST_F(Refusing, OneDisplaysTopicsLeavesTheOthersAlone) {
  broker.habits.fate_of = [](const mqtt::Message& message, int) {
    return message.topic.starts_with("planar/a/") ? Status::refused : Status::taken;
  };
  start({"a", "b"});
  run_for(1s);
  gateway->client.drop();
  broker.store.clear();
  run_for(1min);
  broker.publish({"planar/all/set/VOL", "5"});
  run_for(1min);
  EXPECT_THAT(results("b"), ElementsAre("ok"));
  EXPECT_GT(topics_of(broker.store, "b").size(), 170U);
  EXPECT_THAT(problems(), ElementsAre("publish_refused"));
  EXPECT_EQ(hub().habits().between_retained, Duration{});
  reload({"b"});
  run_for(5s);
  EXPECT_THAT(problems(), IsEmpty());
}

TEST_F(Refusing, ANewDocumentIsNamedThoughAnOldOneIsRetained) {
  broker.store[document_topic("tv")] = R"({"components":{"old":{"platform":"switch","unique_id":"old"}}})";
  broker.habits.fate_of = [](const mqtt::Message& message, int) {
    return message.size() < 10'240 ? Status::taken : Status::dropped;
  };
  start({"tv"});
  run_for(20s);
  EXPECT_THAT(problems(), ElementsAre("message_too_large"));
}

TEST_F(Refusing, OneResponseTopicAmongAllowedSiblingsIsFound) {
  broker.habits.fate_of = [](const mqtt::Message& message, int) {
    return message.topic == "replies/no" ? Status::hung_up_on : Status::taken;
  };
  start({"tv"});
  for (int number = 0; number < 20; ++number) {
    for (const auto& leaf : {std::to_string(number), std::string("no")}) {
      run_for(1s);
      broker.publish({"planar/tv/get/POW", "", false, "replies/" + leaf});
    }
  }
  EXPECT_LE(gateway->client.attempts.size(), 4U);
  EXPECT_THAT(problems(), ElementsAre("response_refused"));
}

TEST_F(Refusing, ToRetainIsOverOnceTheBrokerComesBackMended) {
  broker.habits.fate_of = [](auto&, int) { return Status::passed_on_unstored; };
  start({"tv"});
  run_for(20s);
  EXPECT_THAT(problems(), ElementsAre("not_retained"));
  broker.habits = {};
  gateway->client.drop();
  run_for(1s);
  EXPECT_THAT(problems(), IsEmpty());
}

TEST_F(Refusing, ABurstIsMadeUpForAtASlowerPace) {
  throttle(60);
  start(many(3));
  run_for(2min);
  expect_all_retained(many(3));
}

TEST_F(Refusing, ABurstBeyondWhatIsCheckedIsMadeUpForToo) {
  throttle(1000);
  start(many(60));
  run_for(2min);
  expect_all_retained(many(60));
}

TEST_F(Refusing, ToKeepQos0IsMetWithQos1) {
  broker.habits.fate_of = [](auto&, int qos) {
    return qos == 0 ? Status::passed_on_unstored : Status::taken;
  };
  start({"tv"});
  run_for(1min);
  expect_all_retained({"tv"});
}

TEST_F(Refusing, AClearingIsMadeUpForToo) {
  start(many(4));
  run_for(20s);
  throttle(100);
  reload({"d0"});
  run_for(2min);
  for (const auto* id : {"d1", "d2", "d3"}) EXPECT_THAT(topics_of(broker.store, id), IsEmpty());
}

TEST_F(Refusing, ToPassAnythingOnIsNamedOnce) {
  broker.habits.fate_of = [](auto&, int) { return Status::dropped; };
  start({"tv"});
  run_for(10min);
  EXPECT_THAT(problems(), ElementsAre("not_passed_on"));
  EXPECT_EQ(rig.log.count("the broker does not"), 1);
}

}  // namespace
}  // namespace planar::testing
