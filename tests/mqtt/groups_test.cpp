// The topics of a group that is listed under `groups`, and which gateway publishes them.
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class ListedGroup : public ::testing::Test, public Conversation {
 protected:
  ListedGroup() { groups = {{"all", "Everything"}}; }
  void start_and_settle() {
    start({"a", "b"});
    run_for(10s);
  }
  void send(const std::string& path, const std::string& value) {
    broker.publish({"planar/" + path, value});
    run_for(20s);
  }
  // Stands in for another gateway, by its two topics.
  void set_rival(const std::string& name, bool publishes_group,
                 std::string_view availability = mqtt::online) {
    broker.publish({"planar/gateway/" + name + "/info",
                    publishes_group ? R"({"published_groups": {"all": ["POW"]}})" : "{}", true});
    broker.publish(mqtt::retained_message("planar/gateway/" + name + "/availability", availability));
    run_for(10s);
  }
  std::ptrdiff_t messages_about_group() const {
    return std::ranges::count_if(broker.order, [](const std::string& topic) {
      return topic.starts_with("planar/all/") || topic.ends_with("/planar_all/config");
    });
  }
};

TEST_F(ListedGroup, HasTheStateThatItsMembersShare) {
  start_and_settle();
  send("all/set/VOL", "5");
  send("a/set/VOL", "6");
  send("b/set/POW", "OFF");
  send("a/set/POW", "OFF");
  EXPECT_THAT(broker.history["planar/all/state/VOL"], ElementsAre("30", "5", "None", "6", "None"));
  EXPECT_THAT(broker.history["planar/all/state/POW"], ElementsAre("ON", "OFF"));
  EXPECT_THAT(broker.history["planar/all/availability"], ElementsAre("online"));
  EXPECT_THAT(broker.history[document_topic("all")], SizeIs(1));
  stop();
  EXPECT_EQ(stored("planar/all/availability"), "offline");
}

TEST_F(ListedGroup, IsOfflineButNotLostWhileAllAreAsleep) {
  start_and_settle();
  for (const auto* id : {"a", "b"}) site(id).station.faults.sleeps_silently = true;
  send("all/set/POW", "OFF");
  EXPECT_EQ(stored("planar/all/availability"), "offline");
  EXPECT_EQ(stored("planar/all/state/POW"), "OFF");
  EXPECT_EQ(stored("planar/all/members"),
            R"({"total":2,"on":0,"warming":0,"standby":0,"asleep":2,"offline":0})");
}

TEST_F(ListedGroup, FollowsAReloadThatChangesItsMembers) {
  rig.install("EP6504K", {}, "c:23");
  start_and_settle();
  EXPECT_THAT(stored(document_topic("all")), HasSubstr("HDMI4"));
  send("a/set/VOL", "6");
  reload({"b", "c"});
  run_for(20s);
  EXPECT_EQ(stored("planar/all/state/VOL"), "30");
  EXPECT_THAT(stored(document_topic("all")), AllOf(HasSubstr("HDMI2"), Not(HasSubstr("HDMI4"))));
}

TEST_F(ListedGroup, LosesAnEntityThatItsOldDocumentHad) {
  broker.store[document_topic("all")] = R"({"components": {"old": {"platform": "number"}}})";
  start_and_settle();
  EXPECT_THAT(broker.history[document_topic("all")],
              ElementsAre(HasSubstr(R"("old":{"platform":"number"})"), Not(HasSubstr(R"("old")"))));
}

TEST_F(ListedGroup, IsRestoredToABrokerThatLostIt) {
  start_and_settle();
  const auto before = topics_of(broker.store, "all");
  ASSERT_THAT(before, SizeIs(9));
  broker.store.clear();
  gateway->client.drop();
  run_for(10s);
  EXPECT_EQ(topics_of(broker.store, "all"), before);
}

TEST_F(ListedGroup, IsClearedAfterAReloadUnlistsIt) {
  start_and_settle();
  groups = {};
  reload({"a", "b"});
  run_for(10s);
  EXPECT_THAT(topics_of(broker.store, "all"), IsEmpty());
  EXPECT_FALSE(stored_json("planar/gateway/main/info").contains("leaving_groups"));
  send("all/set/VOL", "5");
  EXPECT_EQ(stored("planar/b/state/VOL"), "5");
}

TEST_F(ListedGroup, IsClearedAfterARestartWithoutIt) {
  broker.store = {{"planar/gateway/main/info", R"({"published_groups": {"all": ["POW"]}})"},
                  {"planar/all/state/POW", "ON"},
                  {document_topic("all"), "{}"}};
  groups = {};
  start_and_settle();
  EXPECT_THAT(topics_of(broker.store, "all"), IsEmpty());
}

TEST_F(ListedGroup, StaysClaimedThroughARestart) {
  broker.store = {{"planar/gateway/main/info", R"({"published_groups": {"all": ["POW"]}})"}};
  start_and_settle();
  EXPECT_THAT(broker.history["planar/gateway/main/info"],
              AllOf(Not(IsEmpty()), Each(HasSubstr("published_groups"))));
  EXPECT_THAT(broker.history["planar/all/state/POW"], ElementsAre("ON"));
}

TEST_F(ListedGroup, MayTakeTheIdOfADisplayThatLeaves) {
  groups = {};
  adjust = [](driver::Settings&) {};
  start({"all"});
  run_for(10s);
  groups = {{"all", "Everything"}};
  adjust = [](driver::Settings& display) { display.groups = {"all"}; };
  reload({"a"});
  run_for(30s);
  EXPECT_THAT(topics_of(broker.store, "all"), SizeIs(9));
  EXPECT_THAT(stored(document_topic("all")), HasSubstr("Everything"));
}

TEST_F(ListedGroup, ASecondGatewayPublishesAndClearsNothing) {
  set_rival("zoo", true);
  start_and_settle();
  EXPECT_THAT(problems(), ElementsAre("group_shared"));
  set_rival("zoo", true, mqtt::offline);
  groups = {};
  reload({"a", "b"});
  run_for(20s);
  EXPECT_THAT(problems(), IsEmpty());
  stop();
  EXPECT_EQ(messages_about_group(), 0);
}

TEST_F(ListedGroup, ASecondGatewayTakesOverOnceTheFirstGivesItUp) {
  set_rival("zoo", true);
  start_and_settle();
  set_rival("zoo", false);
  EXPECT_THAT(problems(), IsEmpty());
  EXPECT_THAT(topics_of(broker.store, "all"), SizeIs(9));
}

TEST_F(ListedGroup, AGatewayThatIsGoneDoesNotKeepIt) {
  set_rival("annex", true, mqtt::offline);
  start_and_settle();
  EXPECT_THAT(problems(), IsEmpty());
  EXPECT_EQ(stored("planar/all/state/POW"), "ON");
}

TEST_F(ListedGroup, IsNotClearedIfAnotherGatewayHasTakenIt) {
  start_and_settle();
  groups = {};
  reload({"a", "b"});
  set_rival("annex", true);
  EXPECT_THAT(topics_of(broker.store, "all"), SizeIs(9));
}

TEST_F(ListedGroup, OfTwoThatTookItAtOnceTheNameThatSortsFirstKeepsIt) {
  start_and_settle();
  set_rival("zoo", true);
  EXPECT_THAT(problems(), IsEmpty());
  broker.publish({"planar/all/state/VOL", "1", true});
  set_rival("zoo", false);
  EXPECT_EQ(stored("planar/all/state/VOL"), "30");
  set_rival("annex", true);
  EXPECT_THAT(problems(), ElementsAre("group_shared"));
}

TEST_F(ListedGroup, IsNotClearedWhileTheGatewayThatTookItIsStopped) {
  start_and_settle();
  set_rival("zoo", true, mqtt::offline);
  groups = {};
  reload({"a", "b"});
  run_for(20s);
  EXPECT_THAT(topics_of(broker.store, "all"), SizeIs(9));
}

TEST_F(ListedGroup, NothingIsClearedWhileClearingIsPaused) {
  broker.store = left_by_a_run_with({"a", "gone"});
  broker.store["planar/gateway/main/info"] =
      R"({"displays": ["a", "gone"], "published_groups": {"old": ["POW"]}})";
  broker.store["planar/old/state/POW"] = "ON";
  const auto before = topics_of(broker.store, "gone");
  groups = {};
  start({});
  gateway->front_end.pause_clearing(true);
  run_for(2min);
  EXPECT_EQ(topics_of(broker.store, "gone"), before);
  EXPECT_EQ(stored("planar/old/state/POW"), "ON");
  gateway->front_end.pause_clearing(false);
  reload({"a"});
  run_for(20s);
  EXPECT_THAT(topics_of(broker.store, "gone"), IsEmpty());
  EXPECT_THAT(topics_of(broker.store, "old"), IsEmpty());
  EXPECT_THAT(broker.history[document_topic("a")], Not(Contains("")));
}

}  // namespace
}  // namespace planar::testing
