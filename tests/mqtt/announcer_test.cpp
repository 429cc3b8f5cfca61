// When discovery documents are sent, and how the entities of an old document are removed before a new one.
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class Announcing : public ::testing::Test {
 protected:
  const Ids& documents() { return talk.broker.history[document_topic("tv")]; }

  const Store before = Conversation::left_by_a_run_with({"tv"});
  Conversation talk;
};

TEST_F(Announcing, HappensOnceAndAgainOnlyAtHomeAssistantsBirth) {
  talk.broker.publish({"homeassistant/status", "online", true});
  talk.start({"tv"});
  talk.run_for(10min);
  ASSERT_THAT(documents(), SizeIs(1));
  talk.broker.publish({"homeassistant/status", "offline"});
  talk.run_for(5s);
  talk.broker.publish({"homeassistant/status", "online"});
  talk.run_for(5s);
  EXPECT_THAT(documents(), ElementsAre(documents().front(), documents().front()));
}

TEST_F(Announcing, FollowsABirthOnTheUsualTopicAndUnderThePrefix) {
  talk.settings.reserved_root = "ha";
  talk.start({"tv"});
  for (const auto* topic : {"homeassistant/status", "ha/status"}) {
    talk.run_for(10s);
    talk.broker.publish({topic, "online"});
  }
  talk.run_for(10s);
  EXPECT_THAT(talk.broker.history["ha/device/planar_tv/config"], SizeIs(3));
}

TEST(AnnouncingUnderAPrefix, RaisesNothingWhereTheUsualBirthTopicIsHidden) {
  for (const auto status : {Status::refused, Status::hung_up_on}) {
    Conversation talk;
    talk.settings.reserved_root = "ha";
    talk.broker.habits.fate_of_subscription = [status](const std::string& filter) {
      return filter == "homeassistant/status" ? status : Status::taken;
    };
    talk.start({"tv"});
    talk.run_for(10min);
    EXPECT_THAT(talk.problems(), IsEmpty());
    EXPECT_THAT(talk.gateway->client.attempts, SizeIs(::testing::Le(3U)));
    EXPECT_NE(talk.stored("ha/device/planar_tv/config"), "");
    EXPECT_EQ(talk.rig.log.count("lost the broker at mqtt://broker.invalid:1883:"), 0);
  }
}

TEST_F(Announcing, AnotherFamilyRemovesEntitiesAndHoldsItsStatesUntilThen) {
  talk.broker.store = before;
  talk.rig.install("EP6504K", {}, "tv:23");
  talk.start({"tv"});
  ASSERT_TRUE(talk.run_until([&] { return documents().size() >= 2; }));
  EXPECT_THAT(documents().front(), HasSubstr(R"("gmt":{"platform":"select"})"));
  EXPECT_EQ(talk.stored("planar/tv/state/SHA"), before.at("planar/tv/state/SHA"));
  talk.run_for(10s);
  EXPECT_THAT(documents().back(), Not(HasSubstr("gmt")));
  EXPECT_EQ(talk.stored("planar/tv/state/SHA"), talk.rig.state("SHA"));
  EXPECT_FALSE(talk.broker.store.contains("planar/tv/state/GMT"));
}

TEST_F(Announcing, AnOldDocumentThatComesLateStillHasItsEntitiesRemoved) {
  talk.broker.store = before;
  talk.broker.habits.replay_delay = [](const std::string& topic) {
    return topic == document_topic("tv") ? 20s : 0s;
  };
  talk.rig.install("EP6504K", {}, "tv:23");
  talk.start({"tv"});
  talk.run_for(1min);
  EXPECT_THAT(documents(), Contains(HasSubstr(R"("gmt":{"platform":"select"})")));
  EXPECT_THAT(talk.stored(document_topic("tv")), AllOf(HasSubstr("EP6504K"), Not(HasSubstr("gmt"))));
}

TEST_F(Announcing, ADisplayThatIsOffAndForgottenKeepsItsWholeDocument) {
  talk.broker.store = {{document_topic("tv"), before.at(document_topic("tv"))}};
  talk.install_asleep("tv");
  talk.start({"tv"});
  talk.run_for(1min);
  EXPECT_THAT(documents(), AllOf(Not(IsEmpty()), Each(before.at(document_topic("tv")))));
}

TEST_F(Announcing, ADisplayThatAReloadTakesOutIsClearedAndOneThatItChangesIsNot) {
  talk.start({"tv", "other"});
  talk.run_for(10s);
  talk.adjust = [](driver::Settings& display) { display.name = "Renamed"; };
  talk.reload({"tv"});
  talk.run_for(5s);
  EXPECT_THAT(topics_of(talk.broker.store, "other"), Not(IsEmpty()));
  talk.run_for(5s);
  EXPECT_THAT(topics_of(talk.broker.store, "other"), IsEmpty());
  EXPECT_THAT(documents(), Each(Not(IsEmpty())));
  EXPECT_THAT(documents().back(), HasSubstr("Renamed"));
}

TEST_F(Announcing, FewerEntitiesLeaveNoOrphans) {
  talk.broker.store = before;
  const auto* picker = "homeassistant/time/mon_on/planar_tv/config";
  talk.entities.usual = {false, {"MON_ON"}};
  talk.start({"tv"});
  talk.run_for(10s);
  EXPECT_THAT(documents().front(), HasSubstr(R"("con":{"platform":"number"})"));
  EXPECT_EQ(homeassistant::count_entities(documents().back()), 18U);
  EXPECT_NE(talk.stored(picker), "");
  EXPECT_EQ(talk.stored("homeassistant/time/mon_off/planar_tv/config"), "");

  talk.entities.usual = {false};
  talk.reload({"tv"});
  talk.run_for(10s);
  EXPECT_EQ(talk.stored(picker), "");
}

TEST_F(Announcing, TheGatewayComesBeforeItsDisplaysAndAgainAtBirth) {
  const std::string gateway = "homeassistant/device/planar-gateway-main/config";
  talk.start({"tv"});
  talk.run_for(10s);
  EXPECT_LT(std::ranges::find(talk.broker.order, gateway),
            std::ranges::find(talk.broker.order, document_topic("tv")));
  talk.broker.publish({"homeassistant/status", "online"});
  talk.run_for(5s);
  EXPECT_THAT(talk.broker.history[gateway], SizeIs(2));
}

}  // namespace
}  // namespace planar::testing
