#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class Snapshot : public ::testing::Test, public Conversation {
 protected:
  Snapshot() { settings.snapshots = true; }
  const Ids& snapshots() { return broker.history["planar/tv/snapshot"]; }
  nlohmann::json snapshot() const { return stored_json("planar/tv/snapshot"); }
  void start_and_settle() {
    start({"tv"});
    run_for(10s);
  }
};

TEST_F(Snapshot, HasEveryStateTypedAsInResults) {
  start_and_settle();
  broker.publish({"planar/tv/get", ""});
  run_for(5s);
  EXPECT_EQ(snapshot()["values"], nlohmann::json::parse(broker.history["planar/tv/result"].at(0))["values"]);
  EXPECT_EQ(snapshot()["values"]["VOL"], 30);
  EXPECT_EQ(snapshot()["status"], "on");
  EXPECT_THAT(snapshot()["timestamp"].get<std::string>(),
              ::testing::MatchesRegex(R"(2026-01-01T00:00:0.\....Z)"));
}

TEST_F(Snapshot, IsNotSentUnchanged) {
  start_and_settle();
  const auto before = snapshots().size();
  broker.publish({"planar/tv/set/VOL", "30"});
  broker.publish({"planar/tv/get", ""});
  run_for(30s);
  EXPECT_THAT(results("tv"), ElementsAre("ok", "ok"));
  EXPECT_EQ(snapshots().size(), before);
}

TEST_F(Snapshot, ComesWithinAQuarterSecondAndNoMoreOften) {
  start_and_settle();
  std::vector<Time> sent;
  std::vector<Time> changed;
  auto count = snapshots().size();
  auto volume = rig.state("VOL");
  const auto watch = [&] {
    if (std::exchange(count, snapshots().size()) != snapshots().size()) sent.push_back(rig.now);
    if (std::exchange(volume, rig.state("VOL")) != rig.state("VOL")) changed.push_back(rig.now);
    return false;
  };
  for (int step = 0; step < 50; ++step) {
    broker.publish({"planar/tv/set/VOL", "UP"});
    run_until(watch, 70ms);
  }
  run_until(watch, 1s);
  EXPECT_EQ(snapshot()["values"]["VOL"], 80);
  for (std::size_t i = 1; i < sent.size(); ++i) EXPECT_GE(sent[i] - sent[i - 1], 250ms);
  ASSERT_THAT(changed, SizeIs(50));
  for (const auto change : changed) EXPECT_LE(*std::ranges::lower_bound(sent, change) - change, 250ms);
}

TEST_F(Snapshot, IsRestoredWithItsTimestampToABrokerThatLostIt) {
  start_and_settle();
  const auto before = stored("planar/tv/snapshot");
  broker.store.clear();
  gateway->client.drop();
  run_for(10s);
  EXPECT_EQ(stored("planar/tv/snapshot"), before);
}

TEST_F(Snapshot, KeepsTheLastRunsValuesWhileTheDisplayIsOff) {
  broker.store = {{"planar/tv/snapshot", R"({"values": {"POW": "ON", "VOL": 12, "NOPE": 1}})"}};
  install_asleep("tv");
  start_and_settle();
  ASSERT_THAT(snapshots(), SizeIs(1));
  EXPECT_EQ(snapshot()["values"], R"({"POW": "OFF", "VOL": 12})"_json);
  broker.publish({"planar/tv/set/POW", "ON"});
  run_for(30s);
  EXPECT_EQ(snapshot()["values"]["VOL"], 30);
}

TEST_F(Snapshot, TakesNothingFromAnOldOneThatIsNoSnapshot) {
  const std::map<std::string, std::string> old{
      {"a", "\xff"}, {"b", "[]"}, {"c", R"({"values": 3})"}, {"d", R"({"values": {"VOL": [1]}})"}};
  for (const auto& [id, text] : old) {
    broker.store["planar/" + id + "/snapshot"] = text;
    install_asleep(id);
  }
  start({"a", "b", "c", "d"});
  run_for(10s);
  for (const auto& [id, text] : old)
    EXPECT_EQ(stored_json("planar/" + id + "/snapshot")["values"], R"({"POW": "OFF"})"_json);
}

TEST_F(Snapshot, IsClearedWithItsDisplay) {
  start_and_settle();
  reload({});
  run_for(10s);
  EXPECT_THAT(topics_of(broker.store, "tv"), IsEmpty());
}

TEST_F(Snapshot, IsClearedOnceSnapshotsAreTurnedOff) {
  broker.store = {{"planar/tv/snapshot", "{}"}, {"planar/gateway/main/info", R"({"snapshots": true})"}};
  settings.snapshots = false;
  start_and_settle();
  EXPECT_THAT(snapshots(), ElementsAre(""));
  EXPECT_FALSE(stored_json("planar/gateway/main/info").contains("snapshots"));
}

TEST_F(Snapshot, IsClearedWhenItsDisplayMovesToAGatewayWithoutSnapshots) {
  broker.store = {{"planar/tv/snapshot", "{}"}, {"planar/tv/info", R"({"gateway": "annex"})"}};
  settings.snapshots = false;
  start_and_settle();
  EXPECT_THAT(snapshots(), ElementsAre(""));
}

}  // namespace
}  // namespace planar::testing
