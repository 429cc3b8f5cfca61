// What is kept of a display, and what is not, when its labels or its address change.

#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class Changing : public ::testing::Test {
 protected:
  void use_another_address() {
    talk.adjust = [](driver::Settings& display) { display.address.location = "elsewhere"; };
    talk.rig.install("EP6504K", {.number = 2}, "elsewhere:23").plugged_in = false;
  }
  void expect_unknown_and_then_the_new_unit() {
    talk.run_for(1min);
    EXPECT_THAT(talk.stored("planar/tv/info"),
                AllOf(HasSubstr("main"), Not(HasSubstr("model")), Not(HasSubstr("serial"))));
    EXPECT_EQ(talk.stored("planar/tv/status"), "offline");
    for (const std::string code : {"POW", "SER", "VOL"})
      EXPECT_EQ(talk.stored("planar/tv/state/" + code), "");
    talk.rig.sites.at("elsewhere:23").plugged_in = true;
    talk.run_for(1min);
    EXPECT_EQ(talk.stored_json("planar/tv/info")["model"], "EP6504K");
    EXPECT_EQ(talk.stored("planar/tv/state/GMT"), "");
    EXPECT_EQ(talk.stored_json("planar/tv/info")["serial"], talk.stored("planar/tv/state/SER"));
  }

  const Store before = Conversation::left_by_a_run_with({"tv"});
  Conversation talk;
};

TEST_F(Changing, TheAddressInAReloadStartsUnknown) {
  talk.start({"tv"});
  talk.run_for(10s);
  talk.broker.publish({"planar/tv/set/POW", "OFF"});
  talk.run_for(10s);
  use_another_address();
  talk.reload({"tv"});
  expect_unknown_and_then_the_new_unit();

  // What is known of the new unit outlasts the next reload.
  talk.rig.sites.at("elsewhere:23").station.faults.sleeps_silently = true;
  talk.broker.publish({"planar/tv/set/POW", "OFF"});
  talk.run_for(1min);
  talk.adjust = [before = talk.adjust](driver::Settings& display) {
    before(display);
    display.trailing_cr = true;
  };
  talk.reload({"tv"});
  talk.run_for(1min);
  EXPECT_EQ(talk.stored("planar/tv/status"), "asleep");
}

TEST_F(Changing, TheAddressBetweenTwoRunsStartsUnknown) {
  talk.broker.store = before;
  talk.broker.store["planar/tv/state/POW"] = "OFF";
  talk.broker.store["planar/tv/status"] = "standby";
  use_another_address();
  talk.start({"tv"});
  expect_unknown_and_then_the_new_unit();
}

TEST_F(Changing, TheAddressToAUnitInStandbyKeepsOnlyItsPower) {
  talk.broker.store = before;
  use_another_address();
  auto& elsewhere = talk.rig.sites.at("elsewhere:23");
  elsewhere.plugged_in = true;
  elsewhere.panel().set("POW", 0, talk.rig.now);
  talk.start({"tv"});
  talk.run_for(1min);
  EXPECT_EQ(talk.stored("planar/tv/state/POW"), "OFF");
  EXPECT_EQ(talk.stored("planar/tv/state/SER"), "");
}

TEST_F(Changing, TheLabelsOfADisplayThatIsWarmingUpInterruptsNothing) {
  talk.rig.install("EP6524K", {.warm_up = 10s}, "tv:23").panel().set("POW", 0, talk.rig.now);
  talk.start({"tv"});
  talk.run_for(10s);
  talk.broker.publish({"planar/tv/set", R"({"POW":"ON","VOL":7})"});
  talk.run_for(3s);
  talk.adjust = [](driver::Settings& display) {
    display.name = "Renamed";
    display.groups = {"new"};
  };
  talk.groups = {{"new"}};
  talk.reload({"tv"});
  talk.run_for(1min);
  EXPECT_THAT(talk.results("tv"), ElementsAre("ok"));
  EXPECT_THAT(talk.broker.history["planar/tv/status"], ElementsAre("standby", "warming", "on"));
  EXPECT_EQ(talk.stored_json("planar/tv/info")["name"], "Renamed");
  EXPECT_EQ(talk.stored("planar/new/state/VOL"), "7");
}

}  // namespace
}  // namespace planar::testing
