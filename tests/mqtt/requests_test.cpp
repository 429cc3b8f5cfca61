// Which requests are carried out, in what order, and at what pace.
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

const std::string key_topic = "planar/tv/set/RCU";

class OldRequests : public ::testing::Test, public Conversation {
 protected:
  void start_with_a_retained_key() {
    broker.publish({key_topic, "MENU", true});
    start({"tv"});
    run_for(20s);
    ASSERT_EQ(stored(key_topic), "");
    ASSERT_THAT(site("tv").writes(), IsEmpty());
    ASSERT_THAT(results("tv"), IsEmpty());
  }

  void send(const std::string& payload, bool retained) {
    broker.publish({key_topic, payload, retained});
    run_for(10s);
  }
};

TEST_F(OldRequests, AreNotRunHoweverLateTheyAreReplayed) {
  broker.habits.replay_delay = [](auto&) { return 8s; };
  start_with_a_retained_key();
}

TEST_F(OldRequests, ARepeatThatIsRetainedIsRefusedWhereABridgeMayHaveSentIt) {
  start_with_a_retained_key();
  send("MENU", true);
  EXPECT_THAT(problems(), ElementsAre("old_request"));
  send("MENU", false);
  send("INFO", true);
  send("INFO", true);
  send("MENU", true);
  EXPECT_THAT(results("tv"), ElementsAre("invalid_request", "ok", "ok", "ok", "ok"));
  EXPECT_THAT(problems(), IsEmpty());
  EXPECT_EQ(stored(key_topic), "");
}

TEST_F(OldRequests, ARepeatRunsWhereMosquittoShowsThatNoBridgeSentIt) {
  broker.store["$SYS/broker/version"] = "mosquitto version 2.0.11";
  start_with_a_retained_key();
  send("MENU", true);
  broker.publish({"$SYS/broker/connection/far/state", "1", true});
  send("MENU", true);
  EXPECT_THAT(results("tv"), ElementsAre("ok", "invalid_request"));
}

TEST_F(OldRequests, AreStillKnownAfterARestartAndToAPeer) {
  broker.publish({"planar/all/set/VOL", "1", true});
  start_with_a_retained_key();
  stop();
  for (const std::string name : {"main", "annex"}) {
    Conversation next;
    next.broker.store = broker.store;
    next.settings.topics.gateway = name;
    next.start({"other"});
    next.run_for(10s);
    next.broker.publish({"planar/all/set/VOL", "1", true});
    next.run_for(10s);
    EXPECT_THAT(next.results("other"), ElementsAre("invalid_request")) << name;
  }
}

TEST_F(OldRequests, ClearingByHandEndsTheSuspicion) {
  start_with_a_retained_key();
  send("MENU", true);
  send("", true);
  EXPECT_THAT(problems(), IsEmpty());
  EXPECT_FALSE(stored_json("planar/gateway/main/info").contains("old_requests"));
  send("MENU", true);
  send("MENU", true);
  EXPECT_THAT(results("tv"), ElementsAre("invalid_request", "ok", "ok"));
}

TEST_F(OldRequests, AJsonRequestArrivesOnceWhereWildcardsSkipParents) {
  for (const bool stores_everything : {false, true}) {
    Conversation talk;
    talk.broker.habits = {.replay_delay = [](auto&) { return 200ms; },
                          .wildcards_skip_parents = true,
                          .stores_everything = stores_everything};
    talk.broker.publish({"planar/tv/set", R"({"VOL":1})", true});
    talk.start({"tv"});
    ASSERT_TRUE(talk.run_until_online());
    talk.broker.publish({"planar/tv/set", R"({"VOL":2})"});
    talk.run_for(10s);
    EXPECT_THAT(talk.site("tv").writes(), ElementsAre("VOL=2"));
  }
}

TEST_F(OldRequests, ARequestBehindASuspectKeepsItsPlace) {
  start_with_a_retained_key();
  broker.publish({key_topic, "MENU"});
  broker.publish({"planar/tv/set/VOL", "7"});
  run_for(1s);
  EXPECT_THAT(site("tv").writes(), ElementsAre(::testing::StartsWith("RCU"), "VOL=7"));
}

TEST_F(OldRequests, AnEmptyGetIsNotTakenForAClearing) {
  broker.publish({"planar/tv/get", R"(["POW"])", true});
  start({"tv"});
  run_for(10s);
  EXPECT_THAT(results("tv"), IsEmpty());
  broker.publish({"planar/tv/get", ""});
  run_for(10s);
  EXPECT_THAT(results("tv"), ElementsAre("ok"));
}

TEST_F(OldRequests, APeersClearingOfAGroupsRequestGivesNoResult) {
  broker.publish({"planar/gateway/annex/info", R"({"displays":["x"],"groups":{"all":["x"]}})", true});
  broker.publish({"planar/gateway/annex/availability", "online", true});
  start({"tv"});
  run_for(10s);
  broker.publish({"planar/all/set/VOL", "3", true});
  broker.publish({"planar/all/set/VOL", "", true});
  run_for(10s);
  EXPECT_THAT(results("tv"), ElementsAre("ok"));
}

TEST_F(OldRequests, OnAServerThatStoresEverythingOnlyLiveOnesRun) {
  broker.habits = {.is_v5 = false, .replay_delay = [](auto&) { return 200ms; }, .stores_everything = true};
  broker.publish({"planar/tv/set/VOL", "1"});
  start({"tv"});
  run_for(100ms);
  broker.publish({"planar/tv/set/BRI", "2", true});
  run_for(10s);
  broker.publish({"planar/tv/set/VOL", "NaN", true});  // as ioBroker sends the cleared value again
  send("MENU", true);
  send("MENU", false);
  gateway->client.drop();
  run_for(10s);
  EXPECT_THAT(results("tv"), ElementsAre("ok", "ok", "ok"));
  EXPECT_THAT(site("tv").writes(), AllOf(SizeIs(3), Contains("BRI=2")));
  EXPECT_THAT(problems(), IsEmpty());
}

TEST_F(OldRequests, ALiveOneThatComesWhileTheBrokerIsProbedIsKept) {
  broker.habits.replay_delay = [](auto&) { return 5s; };
  start({"tv"});
  run_for(50ms);
  ASSERT_FALSE(hub().is_ready());
  send("MENU", false);
  EXPECT_THAT(results("tv"), ElementsAre("ok"));
}

class LargeGroup : public ::testing::Test, public Conversation {
 protected:
  // The displays are off, and so cost little to simulate.
  void SetUp() override {
    for (int number = 0; number < 250; ++number) install_asleep(ids.emplace_back(fmt::format("d{}", number)));
    start(ids);
    run_for(5s);
  }

  Ids ids;
};

TEST_F(LargeGroup, IsPassedByARequestToOneMemberWhichKeepsItsOrder) {
  nlohmann::json unknown;
  for (int number = 0; number < 500; ++number) unknown[fmt::format("KEY{}", number)] = 1;
  broker.publish({"planar/all/set", unknown.dump()});
  broker.publish({"planar/d249/set/POW", "dim"});
  run_for(1s);
  EXPECT_THAT(results("d249"), ElementsAre("unknown_command", "invalid_value"));
  std::erase_if(broker.order, [](const std::string& topic) { return !topic.ends_with("/result"); });
  EXPECT_THAT(broker.order, SizeIs(251));
  EXPECT_LT(std::ranges::find(broker.order, "planar/d249/result") - broker.order.begin(), 5);
  EXPECT_LT(broker.history["planar/d0/result"].front().size(), 3000U);
}

TEST_F(LargeGroup, LosesNoResultHoweverLargeEachIs) {
  const nlohmann::json request{{"commands", {"POW"}}, {"request_id", std::string(60'000, 'x')}};
  broker.habits.time_for_a_byte = 100ns;
  for (int round = 0; round < 3; ++round) broker.publish({"planar/all/get", request.dump()});
  run_for(20s);
  for (const auto& id : ids) ASSERT_THAT(broker.history["planar/" + id + "/result"], SizeIs(3)) << id;
  EXPECT_THAT(problems(), IsEmpty());
}

TEST_F(LargeGroup, GetsItsResultsWhenAReloadOrAStopComesBetweenSlices) {
  gateway->client.events().received({"planar/all/get/POW", ""});
  reload({ids.begin(), ids.end() - 1});
  stop();
  for (const auto& id : ids) ASSERT_THAT(results(id), ElementsAre("cancelled")) << id;
}

TEST_F(LargeGroup, AndARequestThatWasShedGetBusy) {
  gateway->client.events().shed({"planar/d0/set", R"({"VOL":1,"request_id":7})"});
  run_for(1s);
  EXPECT_THAT(broker.history["planar/d0/result"],
              ElementsAre(AllOf(HasSubstr("busy"), HasSubstr(R"("request_id":7)"))));
  EXPECT_THAT(problems(), ElementsAre("overloaded"));

  for (int number = 0; number < 6000; ++number) gateway->client.events().received({"planar/all/set", "{"});
  EXPECT_GT(rig.environment.statistics.failed.at(static_cast<std::size_t>(driver::ErrorCode::busy)), 1U);
}

}  // namespace
}  // namespace planar::testing
