#include "app/config/idle_entries.hpp"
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

using States = Site;

TEST_F(States, AreWrittenAsEntitiesAre) {
  const auto config = load(any_broker + R"(
defaults: {states: everyday}
displays: [{id: a, address: a}, {id: b, address: b, states: all}, {id: c, address: c, states: [everyday, contrast]}])");
  EXPECT_EQ(config.displays[0].states, EntityChoice{false});
  EXPECT_EQ(config.displays[1].states, EntityChoice{});
  EXPECT_EQ(config.displays[2].states, (EntityChoice{false, {"CONTRAST"}}));
  expect_refusals({{"defaults: {states: evryday}", "site.yaml:2: states must be all, everyday, or a list"},
                   {"defaults: {states: [all]}", "write `states: all`"},
                   {"displays: [{id: a, address: a, states: [CON, CNO]}]", "\"CNO\" is no command"}},
                  any_broker);
}

TEST_F(States, ComeFromASheetOnlyWhereColumnsSaysSo) {
  write("list.csv", "id,address,States\na,a,CON|SHA\n");
  EXPECT_EQ(load(any_broker + "displays: list.csv").displays[0].states, EntityChoice{});
  EXPECT_EQ(load(any_broker + "displays: {file: list.csv, columns: {states: States}}").displays[0].states,
            (EntityChoice{false, {"CON", "SHA"}}));
}

TEST_F(States, ThatLeaveOutAListedEntityAreRemarkedOn) {
  const auto remarks = [&](const std::string& keys) {
    return describe_idle_entries(load(any_broker + "displays: [{id: a, address: a, " + keys + "}]"), {});
  };
  EXPECT_THAT(remarks("states: everyday, entities: [CON]"),
              ElementsAre(HasSubstr("`states` leaves them out: a")));
  EXPECT_THAT(remarks("states: [CON], entities: [CON]"), IsEmpty());
  EXPECT_THAT(remarks("states: everyday"), IsEmpty());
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
