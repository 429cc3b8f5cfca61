// Inventories as installers keep them: with their own titles, their own encodings, and no ids.
#include "app/config/id_from_name.hpp"
#include "protocol/support/text.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using ::testing::Contains;

class InstallersSheet : public Site {
 public:
  Config load_sheet(std::string_view csv, const std::string& keys = {}) {
    logged.clear();
    write("a.csv", csv);
    return load(any_broker + "displays: {file: a.csv, " + keys + "}");
  }
  // Each display as `id address name/area/groups`, or else the refusal.
  std::string read(std::string_view csv, const std::string& keys = {}) {
    std::vector<std::string> lines;
    const auto refusal = refusal_by([&] {
      for (const auto& each : load_sheet(csv, keys).displays)
        lines.push_back(fmt::format("{} {} {}/{}/{}", each.id, each.address.text(), each.name, each.area,
                                    text::join(each.groups, "+")));
    });
    return refusal + text::join(lines);
  }
};

TEST_F(InstallersSheet, UsualTitlesCount) {
  for (const auto* header :
       {"Display ID,IP,Display name,Room,Group,TCP port",
        "DEVICE_ID,Host,Device Name,Location,Groups,tcp-port", "id,IP Address,name,Room,Group,Port",
        "id,address,Display name,Room,Group,TCP port"}) {
    EXPECT_EQ(read(header + std::string("\na,h,Lobby,Hall,\"wall, all; x|y\",4001\n")),
              "a h:4001 Lobby/Hall/wall+all+x+y")
        << header;
    EXPECT_THAT(logged, IsEmpty());
  }
}

TEST_F(InstallersSheet, AKeysOwnColumnWinsAndSoDoesALineWithIdAndAddress) {
  EXPECT_EQ(read("id,IP,address,area,Room\na,x,h,Hall,12\n"), "a h:23 a/Hall/");
  EXPECT_EQ(read("Display name,Host\nid,address\na,h\n"), "a h:23 a//");
}

TEST_F(InstallersSheet, TwoCandidatesAreAnErrorOrLeftAlone) {
  EXPECT_THAT(
      read("id,IP,Hostname\na,h,i\n"),
      AllOf(StartsWith(R"(a.csv:1: the columns "IP" and "Hostname")"), HasSubstr("columns: {address: IP}")));
  EXPECT_THAT(read("Display ID,Device ID,IP\na,b,h\n"), HasSubstr("columns: {id: Display ID}"));
  EXPECT_EQ(read("id,IP,Hostname\na,h,i\n", "columns: {address: hostname}"), "a i:23 a//");
  EXPECT_EQ(read("id,IP,Room,Location\na,h,1,2\n"), "a h:23 a//");
  EXPECT_THAT(logged, Contains(HasSubstr(R"("Room" and "Location" could both be the area)")));
}

TEST_F(InstallersSheet, ColumnsNameAnyTitle) {
  const std::string columns = "columns: {id: Asset tag, address: Mgmt IP, port: Port}";
  EXPECT_EQ(read("ID,Address,Asset tag,Mgmt IP,Port\n1,High Street 1,A-1,h,80\n", columns), "A-1 h:80 A-1//");
  EXPECT_THAT(read("Asset tag,Mgmt IP\nA-1,h\n", columns),
              HasSubstr(R"(gives "Port" for the port, and the header has no such)"));
  EXPECT_THAT(read("a,b\n", columns), HasSubstr(R"(`columns` gives "Mgmt IP", "Asset tag")"));
  EXPECT_THAT(read("a,b\n", "columns: {adress: b}"), HasSubstr("the nearest known key is \"address\""));
  EXPECT_THAT(read("a,b\n", "columns: {id: a, address: A}"), HasSubstr("needs a title of its own"));
}

TEST_F(InstallersSheet, ASheetThatOpenedWithoutAColumnStillOpens) {
  for (const auto& [title, cell] : Cases{{"Group", "Ground floor"},
                                         {"Group", "A"},
                                         {"Group", "gateway"},
                                         {"Group", "G1"},
                                         {"Room", "a\x01"},
                                         {"Display name", repeated("x", 2000)},
                                         {"TCP port", "none"},
                                         {"TCP port", "4001"},
                                         {"Port", "7"}}) {
    const std::string good = title == "Group" ? "g1" : "5000";
    EXPECT_EQ(read(fmt::format("id,address,{}\na,h,{}\nb,i:23,{}\n,,Total\n", title, good, cell)),
              "a h:23 a//, b i:23 b//")
        << cell;
    EXPECT_THAT(logged, ElementsAre(HasSubstr("the column " + title + " is not taken")));
  }
  EXPECT_EQ(read("id,address,Port\na,h:4001,\nb,h,4001\n"), "a h:4001 a//, b h:23 b//");
}

TEST_F(InstallersSheet, OneBadColumnCostsNoOtherAndHidesNoFault) {
  EXPECT_EQ(read("id,address,Group,Room,Port,TCP port\na,h,a,Hall,7,4001\nb,h,,,8,4002\n"),
            "a h:4001 a/Hall/, b h:4002 b//");
  EXPECT_THAT(read("id,address,Port,Room,baud\na,h,4001,1,\nb,h,4002,2,\nc,i,,3,fast\n"),
              StartsWith("a.csv:4: baud must be"));
  EXPECT_THAT(read("Display ID,IP,Group\na,h,Gateway\n"), StartsWith("a.csv:2: the id Gateway is reserved"));
}

TEST_F(InstallersSheet, IdsAreMadeFromNamesWithAWarning) {
  EXPECT_EQ(read("Display Name,IP Address,Room\n\"Lobby, East\",h,Hall\n"),
            "lobby-east h:23 Lobby, East/Hall/");
  EXPECT_THAT(logged, ElementsAre(HasSubstr("renaming a display changes its topics")));
  EXPECT_THAT(read("name,IP,Room\n,,Hall\n"), StartsWith("a.csv:2: a display needs an address"));
  EXPECT_THAT(read("name,IP\nA b,h\na-B,i\n"), StartsWith("a.csv:3: the id a-b is already"));
}

// Users' topics follow from these, so none may ever change.
TEST(IdFromName, IsPlainAndKeepsNamesApart) {
  for (const auto& [name, id] : Cases{{" 55\" (left) – Büro_2 ", "55-left-buro-2"},
                                      {"Bu\u0308ro", "buro"},
                                      {"Recepție, phòng họp", "receptie-phong-hop"},
                                      {"Straße Łódź Æ", "strasse-lodz-ae"},
                                      {"Зал 1", "1-60ac790c"},
                                      {"Холл 1", "1-3ad3cba7"},
                                      {"一楼", "display-4d3116c0"},
                                      {repeated("a", 65), repeated("a", 55) + "-f33faf5d"}}) {
    EXPECT_EQ(id_from_name(name), id);
  }
}

TEST_F(InstallersSheet, AModelMayFollowItsMakersName) {
  const auto displays =
      load_sheet("id,address,model\na,h,Planar EP6524K\nb,i,PLANAR Systems ep5804k-t\n").displays;
  EXPECT_EQ(displays.at(0).model + displays.at(1).model, "EP6524KEP5804K-T");
  EXPECT_THAT(read("id,address,model\na,h,Acme EP6524K\n"), HasSubstr("not a known model"));
}

TEST_F(InstallersSheet, TakesTheEncodingThatIsNamed) {
  const auto sheet = [](const std::string& name) { return "id,address,name\na,h," + name + "\n"; };
  EXPECT_EQ(read(sheet("\xC7\xE0\xEB"), "encoding: windows-1251"), "a h:23 Зал//");
  EXPECT_THAT(logged, IsEmpty());
  EXPECT_EQ(read(sheet("\xB4\xF3\xCC\xFC"), "encoding: gbk"), "a h:23 大厅//");
  EXPECT_EQ(read(sheet("\x95\x5C\x8E\xA6\x87\x40"), "encoding: Shift JIS"), "a h:23 表示①//");
  EXPECT_EQ(read("\uFEFF" + sheet("Зал"), "encoding: windows-1251"), "a h:23 Зал//");
  // These bytes are valid UTF-8 too.
  EXPECT_EQ(read(sheet("\xD2\xBB\xC2\xA5"), "encoding: GBK"), "a h:23 一楼//");
  EXPECT_THAT(logged, ElementsAre(HasSubstr("a.csv:2: read as GBK; the file is valid UTF-8")));

  read(sheet("\xC7\xE0\xEB"));
  EXPECT_THAT(logged, ElementsAre(HasSubstr("encoding: windows-1251")));
  EXPECT_THAT(read(sheet("\x81\x40")), HasSubstr("encoding: windows-1251"));
  EXPECT_THAT(read(sheet("\xFF"), "encoding: GBK"), HasSubstr("line 2 is not valid GBK"));
  EXPECT_THAT(read(sheet("\xF7\x95\xB6\xA6"), "encoding: UTF-8"), HasSubstr("line 2 is not valid UTF-8"));
  for (const std::string name : {"klingon", "ASCII//IGNORE"})
    EXPECT_THAT(read(sheet("a"), "encoding: " + name), HasSubstr("is not an encoding"));
}

TEST_F(InstallersSheet, WithNoRowsIsToldFromAnEmptyList) {
  write("a.csv", "id,address\n,\n");
  EXPECT_EQ(load(any_broker + "groups: {wall: }\ndisplays: a.csv").empty_inventory, path("a.csv"));
  EXPECT_EQ(load(any_broker + "displays: []").empty_inventory, "");
}

TEST_F(InstallersSheet, AColumnEntitiesOfTheSitesOwnKeepsNoSheetFromOpening) {
  for (const auto& rest : std::vector<std::string>{"\na,h,\n,,Acme\n", "\na,h,\"Acme, Inc\nFoo, Ltd\"\n",
                                                   ",Entities\na,h,x,y\n", "\na,h," + repeated("x", 2000)})
    EXPECT_EQ(read("id,address,Entities" + rest), "a h:23 a//") << rest.substr(0, 40);
}

TEST_F(InstallersSheet, AGuessedColumnUsesUpNoneOfTheLimitOnValues) {
  EXPECT_EQ(load_sheet("id,address,Group\n" + numbered("d@,h@," + repeated("g|", 500) + '\n', 3100))
                .displays.size(),
            3100U);
  EXPECT_THAT(logged, ElementsAre(HasSubstr("too many values")));
}

TEST_F(InstallersSheet, TcpPortWinsOverPortWithAWarning) {
  EXPECT_EQ(read("id,address,Port,TCP port\na,h,1101,4001\n"), "a h:4001 a//");
  EXPECT_THAT(logged, ElementsAre(HasSubstr("the column Port is not taken")));
}

TEST_F(InstallersSheet, NeitherATitleNorARepeatedHeaderIsADisplay) {
  EXPECT_EQ(read("Name,Acme,Address,London\n,,\nName,Host\na,h\nname,HOST\nb,i\n"), "a h:23 a//, b i:23 b//");
}

TEST_F(InstallersSheet, AQuoteThatSwallowsARowInAnotherColumnIsWarnedOf) {
  EXPECT_EQ(read("id,address,Notes\na,h,\"wall\nb,i,55\"\n"), "a h:23 a//");
  EXPECT_THAT(logged, Contains(HasSubstr("a.csv:2: a cell runs on")));
}

TEST_F(InstallersSheet, TheLastLetterOfAFileIsKept) {
  EXPECT_EQ(read("id,address,name\na,h,Lobby", "encoding: windows-1258"), "a h:23 Lobby//");
}

TEST_F(InstallersSheet, TheIpColumnWinsWhereAddressCannotBeAddresses) {
  for (const auto* streets : {"High Street 1,192.0.2.1\nb,Riverside", "Riverside,192.0.2.1\nb,riverside",
                              ",192.0.2.1\nb,", "Riverside,192.0.2.1\nb,"}) {
    EXPECT_EQ(read(fmt::format("id,Address,IP Address\na,{},192.0.2.2\n", streets)),
              "a 192.0.2.1:23 a//, b 192.0.2.2:23 b//");
    EXPECT_THAT(logged, ElementsAre(HasSubstr(R"(from the column "IP Address", since "Address")")));
  }
  EXPECT_EQ(read("id,Address,IP,Port\na,Riverside,h,7\nb,Riverside,i,8\n"), "a h:23 a//, b i:23 b//");
}

TEST_F(InstallersSheet, AnAddressThatCanBeAHostStaysWithAWarningThatNamesBoth) {
  const std::string sheet = "id,Address,IP Address\na,Riverside,192.0.2.1\n";
  EXPECT_EQ(read(sheet), "a riverside:23 a//");
  EXPECT_THAT(logged, ElementsAre(HasSubstr(R"(from the column "Address", and not from "IP Address")")));
  EXPECT_EQ(read(sheet, "columns: {address: IP Address}"), "a 192.0.2.1:23 a//");
  EXPECT_THAT(logged, Not(Contains(HasSubstr("and not from"))));
  EXPECT_EQ(read("id,Address,IP,Port\na,moxa,h,4001\nb,moxa,i,4002\n"), "a moxa:4001 a//, b moxa:4002 b//");
  // One slip must not move every display to the other column.
  EXPECT_THAT(read("id,Address,IP\na,192.0.2.1:4001,h\nb,192.0.2..1,i\n"), StartsWith("a.csv:3: "));
  const std::string on_a_server = "id,Address,IP,Port\na,moxa,h,4001\nb,moxa,i,4002\n";
  EXPECT_THAT(read(on_a_server + "c,moxa,j,4002\n"), StartsWith("a.csv:4: "));
  EXPECT_EQ(read(on_a_server + "c,N/A,j,4003\n"), "a moxa:4001 a//, b moxa:4002 b//");
}

TEST_F(InstallersSheet, EmptyAddressCellsMoveNoDisplayOfASheetThatOpens) {
  EXPECT_EQ(read("name,address,IP\nA,tv-a,192.0.2.1\n,,192.0.2.3\n,,192.0.2.4\n"), "a tv-a:23 A//");
  write("a.csv", "id,Address,IP,Monitor ID\na,,h,1\nb,,i,2\n");
  const auto displays = load(any_broker + "displays: a.csv\ndefaults: {address: moxa}").displays;
  EXPECT_EQ(displays.at(1).address.text(), "moxa:23");
}

TEST_F(InstallersSheet, AnAssetSystemsExportIsReadAndNoIdChanges) {
  EXPECT_EQ(read("ID,Asset Name,IP Address\n7,Lobby,192.0.2.21/24\n"), "7 192.0.2.21:23 Lobby//");
  EXPECT_EQ(read("Asset Name,Primary IPv4\nLobby East,192.0.2.21/32\n"),
            "lobby-east 192.0.2.21:23 Lobby East//");
  EXPECT_EQ(read("Asset Name,Device name,IP\nTV 4,Lobby,h\n"), "lobby h:23 Lobby//");
  EXPECT_EQ(read("ID,Asset Name,IP\n7,a\x01,h\n"), "7 h:23 7//");
  for (const auto* cell : {"192.0.2.0/24", "192.0.2.21/33", "192.0.2.21/0", "h/24"})
    EXPECT_THAT(read(fmt::format("id,IP\na,{}\n", cell)), HasSubstr("is not HOST")) << cell;
}

TEST_F(InstallersSheet, AScannersListGetsIdsFromItsAddresses) {
  const auto ids_in = [&](std::string_view sheet) {
    std::vector<std::string> ids;
    for (const auto& display : load_sheet(sheet).displays) ids.push_back(display.id);
    return text::join(ids);
  };
  for (const auto* sheet : {"IP\n192.0.2.1\n192.0.2.2\n",
                            "Scanned 192.0.2.1 - 192.0.2.9\n\nIP,Ping,Hostname,Ports\n192.0.2.1,1 "
                            "ms,[n/a],23\n192.0.2.2,1 ms,tv.lan,23\n",
                            "Status\tName\tIP\nOn\t\t192.0.2.1\nOn\t\t192.0.2.2\n",
                            "Name;IP address\n[n/a];192.0.2.1\n[n/a];192.0.2.2\n"}) {
    EXPECT_EQ(ids_in(sheet), "display-192-0-2-1, display-192-0-2-2") << sheet;
    EXPECT_THAT(logged, Contains(HasSubstr("gets one from its address")));
  }
  EXPECT_EQ(ids_in("IP,Port,Monitor ID\nh,4001,\nh,4002,1\nh,4002,2\n"),
            "display-h-4001, display-h-4002-monitor-1, display-h-4002-monitor-2");
  EXPECT_EQ(ids_in("Name,IP\nLobby,h\n,i\nUnknown,j\n"), "lobby, display-i, unknown");
}

TEST_F(InstallersSheet, AGroupsSpellingsAreOneGroupWhereTheyWereRefused) {
  EXPECT_EQ(
      read("name,IP,Group\na,h,Ground floor\nb,i,ground floor|wall\nc,j,GROUND  FLOOR|Wall\nd,k,Wall\n"),
      "a h:23 a//ground-floor, b i:23 b//ground-floor+Wall, c j:23 c//ground-floor+Wall, d k:23 d//Wall");
  EXPECT_THAT(logged, Contains(HasSubstr(R"("Ground floor" is ground-floor)")));
  const auto displays = load_sheet("id,address,groups\na,h,Зал 1\nb,i,зал 1\nc,j,Холл 1\n").displays;
  EXPECT_EQ(displays.at(0).groups, displays.at(1).groups);
  EXPECT_NE(displays.at(0).groups, displays.at(2).groups);
}

TEST_F(InstallersSheet, OneNewRowRenamesNoGroupAndGroupsThatDifferAreNotMerged) {
  EXPECT_EQ(read("name,IP,Group\na,h,Wall\nb,i,wall\n"), "a h:23 a//Wall, b i:23 b//Wall");
  EXPECT_THAT(logged, Contains(HasSubstr(R"("wall" is Wall)")));
  EXPECT_EQ(read("name,IP,Group\na,h,Top floor\nb,i,Top-Floor\n"),
            "a h:23 a//top-floor, b i:23 b//top-floor");
  EXPECT_EQ(read("name,IP,Group\na,h,Caf\u00E9\nb,i,Cafe\u0301\n"), "a h:23 a//cafe, b i:23 b//cafe");
  for (const auto* other : {"Floor -1", "Floor 1+"}) {
    EXPECT_THAT(
        read(fmt::format("name,IP,Group\na,h,floor-1\nb,i,{}\n", other)),
        StartsWith(fmt::format(R"(a.csv:3: the groups "floor-1" and "{}" would both get the id)", other)));
  }
}

TEST_F(InstallersSheet, RowsWithNoAddressYetAreNamed) {
  EXPECT_EQ(read("Plan\nid,address\na,DHCP\nb,h\nc,-\n"), "a dhcp:23 a//, b h:23 b//, c -:23 c//");
  EXPECT_THAT(logged, ElementsAre(HasSubstr(R"(a host's name: line 3 ("DHCP"), line 5 ("-"))")));
  EXPECT_EQ(read("id,address\na,192.0.2.2O\nb,192.0.2.20\n"), "a 192.0.2.2o:23 a//, b 192.0.2.20:23 b//");
  EXPECT_THAT(logged, ElementsAre(::testing::EndsWith(R"(a host's name: line 2 ("192.0.2.2O"))")));
  EXPECT_EQ(read("id,address\na,TBD\nb,h\nc,tbd\nd,N/A\n"), "b h:23 b//");
  EXPECT_THAT(logged, ElementsAre(HasSubstr(R"(left out: line 2 ("TBD"), line 4 ("tbd"), line 5 ("N/A"))")));
}

}  // namespace
}  // namespace planar::app
