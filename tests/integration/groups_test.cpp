#include "tests/integration/live_test.hpp"

namespace planar::testing {
namespace {

class Groups : public LiveTest {
 protected:
  // Each member's result, in the order given.
  Words ask_group(const std::string& path, const std::string& payload, const Words& members) {
    Words results;
    user.publish({"planar/" + path, payload});
    for (const auto& id : members) {
      EXPECT_TRUE(user.receives("planar/" + id + "/result", ++asked_[id]));
      results.push_back(summary(user.json("planar/" + id + "/result")));
    }
    return results;
  }

  const Json in_all{{"groups", {"all"}}, {"allow_guarded", true}};

 private:
  std::map<std::string, std::size_t> asked_;
};

TEST_F(Groups, AMemberThatIsOfflineOrLacksTheCommandFailsAlone) {
  StandIn older("EP6504K");
  StandIn dead("EP6524K");
  dead.unplug();
  gateway.emplace(broker.url(), std::vector{entry("dead", dead, in_all), entry("lobby", lobby, in_all),
                                            entry("older", older, in_all)});
  await_ready(user);
  await_ready(user, "older");
  const Words members{"dead", "lobby", "older"};

  EXPECT_THAT(ask_group("all/set/VOL", "11", members), ElementsAre("offline:VOL", "ok VOL=11", "ok VOL=11"));
  EXPECT_THAT(ask_group("all/set/MIN", "DVI", members),
              ElementsAre("offline:MIN", "invalid_value:MIN", "ok MIN=DVI"));
  EXPECT_THAT(ask_group("all/get/VWS", "", members),
              ElementsAre("offline:VWS", "unknown_command:VWS", "ok VWS=OFF"));
  EXPECT_THAT(ask_group("all/set", "{", members), Each("invalid_request:null"));
  EXPECT_THAT(ask_group("all/set/ALL", "PRESS", members), Each("guarded:ALL"));
  EXPECT_THAT(ask_group("all/set/RCU", "MENU", members),
              ElementsAre("offline:RCU", "ok RCU=MENU", "ok RCU=MENU"));
  EXPECT_THAT(lobby.writes(), ElementsAre("07 01 02 56 4F 4C 0B 08", "07 01 02 52 43 55 0E 08"));
  EXPECT_THAT(older.writes(),
              ElementsAre("07 01 02 56 4F 4C 0B 08", "07 01 02 4D 49 4E 01 08", "07 01 02 52 43 55 00 08"));
}

TEST_F(Groups, EachMemberAnswersWithTheRequestsIdAndARetainedRequestIsIgnored) {
  StandIn hall("EP6504K");
  user.publish({"planar/all/set/VOL", "1", true});
  user.catch_up();
  gateway.emplace(broker.url(), std::vector{entry("lobby", lobby, in_all), entry("hall", hall, in_all)});
  await_ready(user);
  user.publish({"planar/all/set", R"({"VOL":2,"request_id":"x"})", false, "bus/replies"});
  ASSERT_TRUE(user.receives("bus/replies", 2));
  EXPECT_THAT(user.history("bus/replies"),
              ::testing::UnorderedElementsAre(StartsWith(R"({"id":"lobby","ok":true,"request_id":"x")"),
                                              StartsWith(R"({"id":"hall","ok":true,"request_id":"x")")));
  EXPECT_THAT(hall.writes(), ElementsAre("07 01 02 56 4F 4C 02 08"));
}

TEST_F(Groups, AWallIsFilledRowByRow) {
  const Words members{"d", "c", "b", "a"};
  std::deque<StandIn> displays;
  std::vector<Json> entries;
  entries.reserve(members.size());
  for (const auto& id : members) entries.push_back(entry(id, displays.emplace_back("EP6504K"), in_all));
  gateway.emplace(broker.url(), entries);
  for (const auto& id : members) await_ready(user, id);
  const auto held = [&](std::string_view code) {
    std::vector<int> bytes;
    bytes.reserve(displays.size());
    for (auto& display : displays) bytes.push_back(display.held(code));
    return bytes;
  };

  EXPECT_THAT(ask_group("all/set/WALL", "3x2", members), Each("invalid_value:WALL"));
  for (auto& display : displays) EXPECT_THAT(display.writes(), IsEmpty());
  EXPECT_THAT(ask_group("all/set/WALL", "2x2", members), Each("ok WALL=2x2"));
  EXPECT_THAT(held("MAT"), Each(0x22));
  EXPECT_THAT(held("DIV"), ElementsAre(0x11, 0x21, 0x12, 0x22));
  EXPECT_THAT(held("VWS"), Each(1));
  EXPECT_THAT(ask_group("all/set/WALL", "off", members), Each("ok WALL=OFF"));
  EXPECT_THAT(held("VWS"), Each(0));
}

TEST_F(Groups, MaySpanGatewaysButNotAsAWall) {
  StandIn left("EP6504K");
  StandIn right("EP6504K");
  const Gateway east(broker.url(), {entry("left", left, in_all)}, {{"name", "east"}});
  const Gateway west(broker.url(), {entry("right", right, in_all)}, {{"name", "west"}});
  await_ready(user, "left", "east");
  await_ready(user, "right", "west");

  EXPECT_THAT(ask_group("all/set/VOL", "4", {"left", "right"}), Each("ok VOL=4"));
  EXPECT_THAT(ask_group("all/set/WALL", "1x1", {"left", "right"}), Each("invalid_request:WALL"));
  EXPECT_EQ(left.held("VWS") + right.held("VWS"), 0);
}

}  // namespace
}  // namespace planar::testing
