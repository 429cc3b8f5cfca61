#include "app/config/inventory.hpp"

#include "tests/app/site.hpp"

namespace planar::app {
namespace {

class Sheet : public Site {
 public:
  std::vector<driver::Settings> displays(std::string_view csv) const {
    write("displays.csv", csv);
    return load(any_broker + "defaults: {area: Anywhere}\ndisplays: displays.csv").displays;
  }

  void expect_bad_sheets(const Cases& cases, const std::string& header = {}) const {
    for (const auto& sheet : cases) {
      EXPECT_THAT(refusal_by([&] { displays(header + sheet.first); }),
                  StartsWith("displays.csv:" + sheet.second))
          << sheet.first.substr(0, 200);
    }
  }
};

TEST_F(Sheet, GivesWhatTheSameKeysGiveInYaml) {
  const auto from_yaml = load(any_broker + R"(
displays:
  - {id: 007, address: a, area: Hall, groups: [east, all], hold: {MIN: HDMI1, KLC: ON}, input_names: {DP: a=b}}
  - {id: b, address: b, area: Anywhere, monitor_id: 2, sync_clock: true}
)");
  EXPECT_EQ(displays("id,address,area,groups,hold,input_names,monitor_id,sync_clock\n"
                     "007,a,Hall,east | all|,MIN=HDMI1|KLC = ON,DP=a=b\n"
                     "b,b,,,,,2.0,TRUE\n"),
            from_yaml.displays);
}

TEST_F(Sheet, IsTheSameHoweverItIsLaidOut) {
  const auto plain = displays("id,address,monitor_id\n007,a,\nb,b,2\n");
  ASSERT_EQ(plain.size(), 2U);
  for (const auto* csv : {
           "id;address;monitor_id\n007;a;\nb;b;2\n",
           "id\taddress\tmonitor_id\n007\ta\t\nb\tb\t2\n",
           "sep=;\nid;address;monitor_id\n007;a;\nb;b;2\n",
           "\"sep=|\"\nid|address|monitor_id\n007|a|\nb|b|2\n",
           "\"id\",\"address\",\"monitor_id\"\n\"007\", \"a\" ,\"\"\n\"b\",\"b\",\"2\"",
           " ID , Address ,Monitor\u00A0ID\n 007\u00A0,\u200Ba\t,\nb,b,2\n",
           "\n,,\nid,address,monitor_id\n\n007,a\n , ,\nb,b,2\n\n\n",
           "Displays; by id, 55\" and up\n\"Site: \n\nid,address,monitor_id\n007,a,\nb,b,2\n",
           "id,address,monitor_id\n007,a,\n\uFEFFid,address,monitor_id\nb,b,2\n",
           ",monitor_id,address,id,\n,,a,007,,,\n,2,b,b,\n",
       }) {
    EXPECT_EQ(displays(csv), plain) << csv;
  }
  EXPECT_THAT(logged, IsEmpty());
}

TEST_F(Sheet, ACellMayHoldSeparatorsQuotesAndLineEnds) {
  for (const auto& [cell, name] : Cases{{R"("Hall, east")", "Hall, east"},
                                        {"Hall; east", "Hall; east"},
                                        {R"("55"", left")", R"(55", left)"},
                                        {R"(55" screen)", R"(55" screen)"},
                                        {"\"Hall\neast\"", "Hall east"},
                                        {"${HOME}", "${HOME}"}}) {
    EXPECT_EQ(displays("id,name,address\na," + cell + ",a\n").at(0).name, name);
  }
}

TEST_F(Sheet, OtherColumnsAreNamedOnceAndLeftAlone) {
  const auto read = displays(
      "Asset tag,id,address,Notes\n"
      "A-1,a,a,\"55\"\", wall, left, high\nask Sam\"\n"
      "A-2,b,b,\n"
      "2 in all,,,\n");
  EXPECT_EQ(read.size(), 2U);
  EXPECT_THAT(
      logged,
      ElementsAre(
          R"(displays.csv: these columns are not display keys, and are left alone: "Asset tag", "Notes")"));
}

TEST_F(Sheet, NeedsAClearHeader) {
  expect_bad_sheets({
      {"", "1: no header row with the columns id and address"},
      {"id,url\na,b\n", "1: no header row"},
      {repeated("\n", 50) + "id,address\n", "1: no header row"},
      {"Title\nid,address,Name,name\n", "2: two columns are named name"},
  });
  EXPECT_THAT(displays(repeated("\n", 49) + "id,address"), IsEmpty());
}

TEST_F(Sheet, AFaultGivesTheLineInTheFile) {
  expect_bad_sheets(
      {
          {"b,b,,Hall, east", R"(6: "east" stands beyond the last column)"},
          {"b,,,", "6: the display b needs an address"},
          {",b,,", "6: a display needs an id"},
          {"A,b,,", "6: the id A is already that of the display a (displays.csv:3)"},
          {"b,b,MIN,", R"(6: hold is written as KEY=VALUE|KEY=VALUE, not "MIN")"},
          {"b,b,," + repeated("a", 1025), "6: the cell for name is too long"},
      },
      "Title\nid,address,hold,name\na,a,,\"Two\nlines\"\n\n");
}

TEST_F(Sheet, AStrayQuoteLosesNoDisplay) {
  const std::string not_closed = "2: a quote opens a cell here and doesn't close it";
  expect_bad_sheets(
      {
          {"a,a,\"Hall,\nb,b,Bar,\n", not_closed},
          {"a,a,\"Big\" screen,\nb,b,Bar,\n", not_closed},
          {"a,a,\"Big\" screen,\"new\"\n", not_closed},
          {"a,a,Hall,\"new\nb,b,\"Bar\",\n", not_closed},
          {"a,a,\"Hall,\nb,b,Screen 55\",\n", "2: a cell runs on into the next row"},
      },
      "id,address,name,notes\n");
}

TEST_F(Sheet, IsLimitedInValues) {
  const auto csv = "id,address,groups\n" + repeated("a,a," + repeated("g|", 500) + '\n', 3000);
  EXPECT_THAT(refusal_by([&] { displays(csv); }), HasSubstr("the file holds too many values"));
}

}  // namespace
}  // namespace planar::app
