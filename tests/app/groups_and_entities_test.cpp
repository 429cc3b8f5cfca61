#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using ListedGroups = Site;
using Entities = Site;
using homeassistant::EntityChoice;

TEST_F(ListedGroups, HaveANameAndAreaIfGiven) {
  const auto config = load(any_broker + R"(
groups:
  wall: {name: Video wall, area: Lobby}
  007:
displays: [{id: a, address: a, groups: [wall, 007, plain]}])");
  EXPECT_THAT(config.groups, ElementsAre(driver::GroupSettings{"wall", "Video wall", "Lobby"},
                                         driver::GroupSettings{"007", "007"}));
}

TEST_F(ListedGroups, MistakesAreNamed) {
  expect_refusals({{"{wal: }",
                    "site.yaml:2: no display is in the group wal, so give each member `groups: [wal]`; "
                    "the nearest that has members is wall"},
                   {"{a: }", "no display is in the group a"},
                   {"{a/b: }", "a group's id must be"},
                   {"[wall]", "groups must be a map"},
                   {"{wall: {nam: x}}", "unknown key \"nam\" in a group"}},
                  any_broker + "groups: ", "\ndisplays: [{id: a, address: a, groups: wall}]");
}

TEST_F(Entities, ADisplaysOwnChoiceWins) {
  const auto entities = load(any_broker + R"(
homeassistant: {entities: Everyday}
displays:
  - {id: a, address: a}
  - {id: b, address: b, entities: ALL}
  - {id: c, address: c, entities: [all, contrast]})")
                            .entities;
  EXPECT_EQ(entities.of("a"), EntityChoice{false});
  EXPECT_EQ(entities.of("b"), EntityChoice{});
  EXPECT_EQ(entities.of("c"), (EntityChoice{false, {"ALL", "CONTRAST"}}));
}

TEST_F(Entities, AWordThatIsNoCommandIsRefused) {
  expect_refusals(
      {{"homeassistant: {entities: evryday}", "site.yaml:2: entities must be all, everyday, or a list"},
       {"defaults: {entities: [CON, CNO]}", "\"CNO\" is no command"},
       {"displays: [{id: a, address: a, entities: [CNO]}]", "\"CNO\" is no command"}},
      any_broker);
}

TEST_F(Entities, AnInventoryWithSuchAColumnOfItsOwnStillOpens) {
  write("a.csv", "id,address,Entities\na,a,CON|SHA\nb,b,everyday\nc,c,media_player.c\nd,d,media_player.d\n");
  const auto entities = load(any_broker + "displays: a.csv").entities;
  EXPECT_EQ(entities.of("a"), (EntityChoice{false, {"CON", "SHA"}}));
  EXPECT_EQ(entities.of("b"), EntityChoice{false});
  EXPECT_EQ(entities.of("c"), EntityChoice{});
  EXPECT_THAT(logged, ElementsAre(AllOf(StartsWith("a.csv:4: "), HasSubstr("left alone"))));
}

}  // namespace
}  // namespace planar::app
