// Requests that waited while the whole program stood still, as under SIGSTOP.

#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class Standstill : public ::testing::Test, public Conversation {
 protected:
  void SetUp() override {
    rig.install("EP6524K", {.warm_up = 10s}, "tv:23");
    start({"tv"});
    run_for(20s);
  }
};

TEST_F(Standstill, ExpiresWhatWasSentMeanwhileAndNothingLater) {
  broker.publish({"planar/tv/set/RCU", "MENU"});
  broker.publish({"planar/all/set/POW", "OFF"});
  broker.publish({"planar/tv/get/VOL", ""});
  stand_still(35s);
  run_for(100ms);
  broker.publish({"planar/tv/set/VOL", "7"});
  run_for(10s);
  EXPECT_THAT(results("tv"), ElementsAre("expired", "expired", "expired", "ok"));
  EXPECT_THAT(site("tv").writes(), ElementsAre("VOL=7"));
}

TEST_F(Standstill, GivesItsResultsOnTheNextConnectionIfTheBrokerGaveUp) {
  broker.publish({"planar/tv/set/RCU", "MENU"});
  stand_still(35s);
  broker.habits.reads_nothing_until = rig.now + 1s;
  run_for(100ms);
  gateway->client.drop();
  run_for(10s);
  EXPECT_THAT(results("tv"), ElementsAre("expired"));
}

TEST_F(Standstill, IsNotNeededForARequestToExpireInTheInbox) {
  gateway->client.events().received(
      {.topic = "planar/tv/set/RCU", .payload = "MENU", .arrived = rig.now - 31s});
  run_for(1s);
  EXPECT_THAT(results("tv"), ElementsAre("expired"));
}

TEST_F(Standstill, ThatIsShortExpiresNothing) {
  broker.publish({"planar/tv/set/VOL", "7"});
  stand_still(20s);
  run_for(10s);
  EXPECT_THAT(results("tv"), ElementsAre("ok"));
}

TEST_F(Standstill, EndsARequestThatWasUnderWay) {
  broker.publish({"planar/tv/set/POW", "OFF"});
  run_for(20s);
  broker.publish({"planar/tv/set", R"({"POW":"ON","RCU":"MENU"})"});
  run_for(3s);
  stand_still(35s);
  run_for(1min);
  EXPECT_THAT(results("tv"), ElementsAre("ok", "expired"));
  EXPECT_THAT(site("tv").writes(), ElementsAre("POW=0", "POW=1"));
}

}  // namespace
}  // namespace planar::testing
