// The status topic tells a sleeping display from a lost one, across restarts too.
#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class StatusTopic : public ::testing::Test, public Conversation {
 protected:
  StatusTopic() { rig.install("EP6524K", {.warm_up = 5s}, "tv:23"); }
  void send(const std::string& command, const std::string& value) {
    broker.publish({"planar/tv/set/" + command, value});
    run_for(40s);
  }
  const Ids& statuses() { return broker.history["planar/tv/status"]; }
  simulator::Faults& faults() { return site("tv").station.faults; }
  void start_silent(const Store& retained) {
    broker.store = retained;
    faults().silent = true;
    start({"tv"});
    run_for(1min);
  }
};

TEST_F(StatusTopic, FollowsPowerAndLoss) {
  start({"tv"});
  run_for(10s);
  send("POW", "OFF");
  send("POW", "ON");
  faults().silent = true;
  run_for(20s);
  faults().silent = false;
  run_for(20s);
  EXPECT_THAT(statuses(), ElementsAre("on", "standby", "warming", "on", "offline", "on"));
}

TEST_F(StatusTopic, IsNeverOfflineFromSilentSleepToOn) {
  faults().sleeps_silently = true;
  start({"tv"});
  run_for(10s);
  send("POW", "OFF");
  EXPECT_EQ(stored("planar/tv/availability"), "offline");
  EXPECT_EQ(stored("planar/gateway/main/displays"),
            R"({"total":1,"on":0,"warming":0,"standby":0,"asleep":1,"offline":0})");
  send("POW", "ON");
  EXPECT_THAT(statuses(), ElementsAre("on", "standby", "asleep", "warming", "on"));
  EXPECT_EQ(rig.log.count("does not answer"), 0);
}

TEST_F(StatusTopic, IsAsleepAfterAnUnansweredOffAndOfflineAfterAnUnansweredOn) {
  start({"tv"});
  run_for(10s);
  broker.publish({"planar/tv/set/POW", "OFF"});
  faults().silent = true;
  run_for(1min);
  EXPECT_EQ(stored("planar/tv/state/POW"), "None");
  send("POW", "ON");
  EXPECT_THAT(statuses(), ElementsAre("on", "asleep", "offline"));
}

TEST_F(StatusTopic, OutlastsARestart) {
  start_silent({{"planar/tv/status", "asleep"}, {"planar/tv/state/POW", "None"}});
  EXPECT_THAT(statuses(), ElementsAre("asleep"));
  EXPECT_EQ(stored("planar/tv/state/POW"), "None");
}

TEST_F(StatusTopic, IsAsleepAfterAnUpgradeThatLeftOnlyThePower) {
  start_silent({{"planar/tv/state/POW", "OFF"}});
  EXPECT_THAT(statuses(), ElementsAre("asleep"));
}

TEST_F(StatusTopic, IsOfflineIfTheDisplayWasLastOn) {
  start_silent({{"planar/tv/status", "on"}, {"planar/tv/state/POW", "ON"}});
  EXPECT_THAT(statuses(), ElementsAre("offline"));
}

TEST_F(StatusTopic, IsCorrectedByAReplayThatComesLate) {
  broker.habits.replay_delay = [](const std::string& topic) {
    return topic == "planar/tv/state/POW" ? 20s : 0s;
  };
  start_silent({{"planar/tv/state/POW", "OFF"}});
  EXPECT_EQ(stored("planar/tv/status"), "asleep");
}

TEST_F(StatusTopic, IsPublishedOnABrokerThatReplaysNothing) {
  broker.habits.replay_delay = [](const std::string&) { return std::nullopt; };
  start_silent({});
  EXPECT_EQ(stored("planar/tv/status"), "offline");
}

TEST_F(StatusTopic, WaitsForABrokerThatStartsLate) {
  broker.habits.is_up = false;
  start_silent({{"planar/tv/status", "asleep"}});
  broker.habits.is_up = true;
  run_for(1min);
  EXPECT_THAT(statuses(), ElementsAre("asleep"));
}

TEST_F(StatusTopic, OutlastsAReloadThatChangesTheDisplay) {
  start_silent({{"planar/tv/state/POW", "OFF"}});
  adjust = [](driver::Settings& display) { display.trailing_cr = true; };
  reload({"tv"});
  run_for(1min);
  EXPECT_THAT(statuses(), ElementsAre("asleep", "asleep"));
}

TEST_F(StatusTopic, TheCountsWaitForEveryDisplay) {
  faults().silent = true;
  start({"tv", "other"});
  run_for(1min);
  EXPECT_THAT(broker.history["planar/gateway/main/displays"],
              ElementsAre(R"({"total":2,"on":1,"warming":0,"standby":0,"asleep":0,"offline":1})"));
}

TEST_F(StatusTopic, ASceneJustAfterARestartWakesASleepingDisplay) {
  broker.store = {{"planar/tv/status", "asleep"}, {"planar/tv/state/POW", "OFF"}};
  faults().sleeps_silently = true;
  site("tv").panel().set("POW", 0, rig.now);
  start({"tv"});
  ASSERT_TRUE(run_until_online());
  broker.publish({"planar/tv/set/VOL", "7"});
  send("POW", "ON");
  EXPECT_THAT(results("tv"), ElementsAre("ok", "ok"));
  EXPECT_EQ(stored("planar/tv/state/VOL"), "7");
  EXPECT_THAT(statuses(), AllOf(Contains("on"), Not(Contains("offline"))));
  EXPECT_EQ(rig.log.count("does not answer"), 0);
}

TEST_F(StatusTopic, ARestartLogsALostDisplayButNotASleepingOne) {
  rig.install("EP6524K", {}, "lost:23").plugged_in = false;
  site("tv").plugged_in = false;
  broker.store = {{"planar/tv/state/POW", "OFF"}};
  start({"tv", "lost"});
  run_for(1min);
  EXPECT_EQ(rig.log.count("at tv:23 does not answer"), 0);
  EXPECT_EQ(rig.log.count("at lost:23 does not answer"), 1);
}

TEST_F(StatusTopic, IsOfflineOnceAPowerOnCannotBeSent) {
  site("tv").plugged_in = false;
  start_silent({{"planar/tv/state/POW", "OFF"}});
  send("POW", "ON");
  EXPECT_THAT(statuses(), ElementsAre("asleep", "offline"));
  EXPECT_EQ(stored("planar/tv/state/POW"), "OFF");
}

TEST_F(StatusTopic, StaysOfflineThroughARestartThoughItWasLastOff) {
  start_silent({{"planar/tv/status", "offline"}, {"planar/tv/state/POW", "OFF"}});
  EXPECT_THAT(statuses(), ElementsAre("offline"));
}

}  // namespace
}  // namespace planar::testing
