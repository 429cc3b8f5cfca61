// Clearing that is put off or interrupted is taken up again.

#include "protocol/profile/catalog.hpp"
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class Sweeping : public ::testing::Test {
 protected:
  void pose_as_a_twin() { talk.broker.publish({"planar/gateway/main/instance", "another", true}); }

  const Store before = Conversation::left_by_a_run_with({"tv", "gone"});
  Conversation talk;
};

TEST_F(Sweeping, GoesOnWhenTheLastRunsInstanceComesAsIfLive) {
  talk.broker.store = before;
  talk.start({"tv"});
  talk.run_for(3s);
  pose_as_a_twin();
  talk.run_for(1min);
  EXPECT_EQ(talk.rig.log.count("another gateway"), 0);
  EXPECT_THAT(topics_of(talk.broker.store, "gone"), IsEmpty());
}

TEST_F(Sweeping, WaitsForATwinToGo) {
  talk.broker.store = before;
  talk.broker.store["planar/gateway/main/info"] =
      R"({"displays": ["gone"], "published_groups": {"old": ["POW"]}})";
  talk.broker.store["planar/old/state/POW"] = "ON";
  talk.start({"tv"});
  for (int round = 0; round < 20; ++round) {
    talk.run_for(2s);
    pose_as_a_twin();
  }
  EXPECT_THAT(talk.problems(), ElementsAre("name_shared"));
  EXPECT_EQ(topics_of(talk.broker.store, "gone"), topics_of(before, "gone"));
  EXPECT_EQ(talk.stored("planar/old/state/POW"), "ON");
  talk.run_for(1min);
  EXPECT_THAT(talk.problems(), IsEmpty());
  EXPECT_THAT(topics_of(talk.broker.store, "gone"), IsEmpty());
  EXPECT_THAT(topics_of(talk.broker.store, "old"), IsEmpty());
}

TEST_F(Sweeping, OfAnotherFamilysStatesOutlastsASecondReload) {
  talk.broker.habits.replays_to_wildcards = false;
  talk.adjust = [](driver::Settings& display) { display.profile = protocol::find_model("EP6524K")->profile; };
  talk.start({"tv"});
  talk.run_for(10s);
  ASSERT_NE(talk.stored("planar/tv/state/GMT"), "");
  talk.site("tv").panel() = make_panel("EP6504K", talk.rig.now);
  for (const bool trailing_cr : {false, true}) {
    talk.adjust = [trailing_cr](driver::Settings& display) {
      display.profile = protocol::find_model("EP6504K")->profile;
      display.trailing_cr = trailing_cr;
    };
    talk.reload({"tv"});
    talk.run_for(1s);
  }
  talk.run_for(1min);
  EXPECT_EQ(talk.stored("planar/tv/state/GMT"), "");
  EXPECT_NE(talk.stored("planar/tv/state/VOL"), "");
}

TEST_F(Sweeping, OfEachGroupKeepsItsOwnTime) {
  talk.adjust = [](driver::Settings& display) { display.groups = {"a", "b", "c"}; };
  talk.groups = {{"c"}, {"b"}, {"a"}};
  talk.start({"tv"});
  talk.run_for(10s);
  for (; !talk.groups.empty(); talk.run_for(4s)) {
    talk.groups.pop_back();
    talk.reload({"tv"});
  }
  EXPECT_THAT(topics_of(talk.broker.store, "b"), IsEmpty());
  EXPECT_THAT(topics_of(talk.broker.store, "c"), SizeIs(9));
  talk.run_for(3s);
  for (const auto* id : {"a", "c"}) EXPECT_THAT(topics_of(talk.broker.store, id), IsEmpty());
}

}  // namespace
}  // namespace planar::testing
