// A display that two gateways list, as both do while it is moved.

#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class SharedDisplay : public ::testing::Test, public Conversation {
 protected:
  // The annex's displays never answer, so it answers at once only a request that can't be parsed.
  std::size_t results_of_a_request(const std::string& id = "tv") {
    const auto before = results("tv").size();
    broker.publish({"planar/" + id + "/set", "{"});
    run_for(100ms);
    return results("tv").size() - before;
  }
  Ids standing_by(const std::string& name) {
    return stored_json("planar/gateway/" + name + "/info").value("standing_by", Ids{});
  }
};

// The gateway that is there first may sort before or after `annex`.
class MovingFrom : public SharedDisplay, public ::testing::WithParamInterface<const char*> {
 protected:
  MovingFrom() { settings.topics.gateway = GetParam(); }
};

TEST_P(MovingFrom, OneGatewayAnswersAtEachMoment) {
  start({"tv"});
  run_for(10s);
  start_annex({"tv"});
  for (int step = 0; step < 150; ++step) ASSERT_EQ(results_of_a_request(), 1U) << step;
  broker.publish({"planar/tv/set/RCU", "MENU"});
  run_for(1min);
  EXPECT_EQ(results("tv").back(), "ok");
  EXPECT_THAT(site("tv").writes(), SizeIs(1));
  EXPECT_THAT(standing_by("annex"), ElementsAre("tv"));
  EXPECT_GE(rig.log.count(fmt::format("tv: the gateway {} carries out its requests", GetParam())), 1);
  EXPECT_EQ(results_of_a_request("all"), 1U) << "only the first gateway has this group";

  reload({});
  run_for(10ms);
  EXPECT_EQ(results_of_a_request(), 1U);
  run_for(1s);
  EXPECT_THAT(standing_by("annex"), IsEmpty());
}

TEST_P(MovingFrom, OneAnswersAfterBothStartAtOnceAndAfterBothReconnect) {
  start({"tv"});
  start_annex({"tv"});
  for (int round = 0; round < 2; ++round) {
    run_for(30s);
    EXPECT_EQ(results_of_a_request(), 1U);
    gateway->client.drop();
    annex().client.drop();
  }
}

TEST_P(MovingFrom, OneAnswersAfterTheOtherReturnsWithNoWillPublished) {
  start({"tv"});
  run_for(10s);
  start_annex({"tv"});
  run_for(30s);
  annex().client.close();
  annex().client.events().lost("the connection closed", mqtt::reason::failure);
  for (int step = 0; step < 10; ++step) {
    run_for(3s);
    EXPECT_EQ(results_of_a_request(), 1U) << step;
  }
}

TEST_P(MovingFrom, TheGatewayThatHadItKeepsItWhenAReloadAddsItHere) {
  start_annex({"tv"});
  start({});
  run_for(10s);
  gateway->client.drop();
  run_for(1min);
  reload({"tv"});
  for (int step = 0; step < 150; ++step) ASSERT_EQ(results_of_a_request(), 1U) << step;
  EXPECT_THAT(standing_by(GetParam()), ElementsAre("tv"));
}

INSTANTIATE_TEST_SUITE_P(, MovingFrom, ::testing::Values("aisle", "main"));

TEST_F(SharedDisplay, IsLeftOutOfAGroupOnlyWhereTheRivalHasItInThatGroup) {
  adjust = [](driver::Settings& display) { display.groups = {"all", "ours"}; };
  start({"tv"});
  run_for(5s);
  broker.publish({"planar/gateway/zoo/info", R"({"displays":["tv"],"groups":{"all":["tv"]}})", true});
  broker.publish({"planar/gateway/zoo/availability", "online", true});
  run_for(1min);
  EXPECT_EQ(results_of_a_request("all"), 0U) << "a gateway of an earlier release never stands by";
  EXPECT_EQ(results_of_a_request("ours"), 1U);
}

TEST_F(SharedDisplay, IsServedOnceARivalProvesToBeOnlyAnOldMessage) {
  broker.store = {{"planar/gateway/annex/info", R"({"displays":["tv"],"places":"0000"})"},
                  {"planar/gateway/annex/availability", "online"}};
  start({"tv"});
  run_for(mqtt::DisplayClaims::time_for_a_sign_of_life + 3s);
  EXPECT_EQ(results_of_a_request(), 1U);
  gateway->client.drop();
  run_for(1s);
  EXPECT_EQ(results_of_a_request(), 1U);
}

TEST_F(SharedDisplay, IsAProblemWhileAnyOneIsShared) {
  Ids ids;
  for (int number = 0; number < 300; ++number) install_asleep(ids.emplace_back(fmt::format("d{}", number)));
  start(ids);
  broker.publish({"planar/gateway/zoo/availability", "online", true});
  for (const int shared : {300, 44, 1, 0}) {
    broker.publish({"planar/gateway/zoo/info",
                    nlohmann::json{{"displays", Ids(ids.end() - shared, ids.end())}}.dump(), true});
    run_for(200ms);
    EXPECT_THAT(problems(), SizeIs(shared > 0 ? 1 : 0)) << shared;
  }
}

}  // namespace
}  // namespace planar::testing
