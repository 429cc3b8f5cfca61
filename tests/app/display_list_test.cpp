#include "tests/app/site.hpp"

namespace planar::app {
namespace {

class DisplayList : public Site {
 public:
  // The first display is on line 3.
  const std::string start = any_broker + "displays:\n";
};

TEST_F(DisplayList, AnIdStaysAsWritten) {
  for (const auto& id : std::vector<std::string>{"007", "1e3", "0x1F", "no", "A_b-9", repeated("a", 64)})
    EXPECT_EQ(load(fmt::format("{}- {{id: {}, address: a}}", start, id)).displays.at(0).id, id);
}

TEST_F(DisplayList, AnIdFitsInATopic) {
  for (const auto& id : std::vector<std::string>{"", "a b", "a/b", "+", "café", repeated("a", 65)}) {
    expect_refusals(
        {{"- {id: '" + id + "', address: a}", "site.yaml:3: an id must be 1 to 64 of A-Z a-z 0-9 _ -"},
         {"- {id: a, address: a, groups: ['" + id + "']}", "a group's id must be 1 to 64 of"}},
        start);
  }
}

TEST_F(DisplayList, DisplaysAndGroupsShareOneSetOfIdsWhateverTheCase) {
  expect_refusals(
      {
          {"- {id: hall, address: b}",
           "site.yaml:4: the id hall is already that of the display hall (site.yaml:3)"},
          {"- {id: HALL, address: b}", "the id HALL is already that of the display hall"},
          {"- {id: east, address: b}", "the id east is already that of the group east"},
          {"- {id: b, address: b, groups: hall}", "the id hall is already that of the display hall"},
          {"- {id: b, address: b, groups: East}", "the id East is already that of the group east"},
          {"- {id: Gateway, address: b}", "the id Gateway is reserved"},
          {"- {id: b, address: b, groups: gateway}", "the id gateway is reserved"},
      },
      start + "- {id: hall, address: a, groups: east}\n");
}

TEST_F(DisplayList, AGroupHasManyMembersAndEachOnce) {
  const auto displays =
      load(start + "- {id: b, address: b, groups: [east, all, east]}\n- {id: a, address: a, groups: east}")
          .displays;
  EXPECT_THAT(displays.at(0).groups, ElementsAre("east", "all"));
  EXPECT_THAT(displays.at(1).groups, ElementsAre("east"));
  EXPECT_THAT(refusal(start + "- {id: a, address: a, groups: [" + numbered("g@,", 101) + "]}"),
              HasSubstr("100 groups at most"));
}

TEST_F(DisplayList, DisplaysWithTheirOwnMonitorIdsShareALine) {
  const auto displays = load(any_broker + "defaults: {address: /dev/ttyS0, model: EP6504K}\n" +
                             "displays: [{id: a, monitor_id: 1}, {id: b, monitor_id: 2}]")
                            .displays;
  EXPECT_EQ(displays.at(0).address, displays.at(1).address);
}

TEST_F(DisplayList, DisplaysThatCanNotBeToldApartShareNoLine) {
  const std::string own_ids =
      "site.yaml:4: b has the same address as a; displays that share a line each need a monitor_id";
  const std::string every_id = "an ep24k display obeys every monitor id, so it can't share a line";
  expect_refusals(
      {
          {"}\n- {id: b, address: HUB:23}", own_ids},
          {"monitor_id: 1}\n- {id: b, address: hub}", own_ids},
          {"}\n- {id: b, address: hub, monitor_id: 1}", own_ids},
          {"monitor_id: 1}\n- {id: b, address: hub, monitor_id: 1}", own_ids},
          {"monitor_id: 1}\n- {id: b, address: hub, monitor_id: 2, model: EP6524K}", every_id},
          {"monitor_id: 1, model: EPX100}\n- {id: b, address: hub, monitor_id: 2}", every_id},
      },
      start + "- {id: a, address: hub, ");
}

TEST_F(DisplayList, IsAListOrAFile) {
  expect_refusals(
      {{"  id: a", "displays must be a list, each starting with `- id:`, or the name of a CSV file"},
       {"  none.csv", "site.yaml:3: none.csv: No such file or directory"}},
      start);
}

TEST_F(DisplayList, HoldsTwentyThousand) {
  const auto rows = "id,address\n" + numbered("d@,h@\n", 20'000);
  write("displays.csv", rows);
  EXPECT_EQ(load(start + "  displays.csv").displays.size(), 20'000U);
  write("displays.csv", rows + "one,more\nand,another\n");
  EXPECT_EQ(refusal(start + "  displays.csv"), "displays.csv:20002: a gateway takes 20,000 displays at most");
}

}  // namespace
}  // namespace planar::app
