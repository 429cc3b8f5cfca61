#include "tests/app/site.hpp"

namespace planar::app {
namespace {

class Addresses : public Site {
 protected:
  std::string addresses_in(const std::string& yaml) const {
    std::vector<std::string> all;
    for (const auto& display : load(any_broker + yaml).displays) all.push_back(display.address.text());
    return text::join(all, " ");
  }
  std::string addresses_in_sheet(const std::string& csv) {
    logged.clear();
    write("sheet.csv", csv);
    return addresses_in("displays: sheet.csv");
  }
};

TEST_F(Addresses, APortIsForAnAddressThatHasNone) {
  EXPECT_EQ(addresses_in(R"(defaults: {port: 4001}
displays: [{id: a, address: a}, {id: b, address: "b:23"}, {id: c, address: "telnet://c", port: 4002},
           {id: d, address: "d:5", port: 5}, {id: e, address: /dev/ttyS0}])"),
            "a:4001 b:23 telnet://c:4002 d:5 /dev/ttyS0");
  expect_refusals({{"{id: a, address: 'a:23', port: 4001}", "port is 4001, but the address a:23 has another"},
                   {"{id: a, address: /dev/ttyS0, port: 4001}", "is a serial device"},
                   {"{id: a, address: a, port: 0}", "port"},
                   {"{id: a, address: 'ssh://a'}", "telnet:// or rfc2217://"},
                   {"{id: a, address: a, monitor_id: 1}, {id: b, address: 'telnet://a', monitor_id: 2}",
                    "in the same way"}},
                  any_broker + "displays: [", "]");
}

TEST_F(Addresses, ASerialPortsBareNameIsTakenForAHostWithAWarning) {
  EXPECT_EQ(addresses_in("displays: [{id: a, address: ttyUSB0}]"), "ttyusb0:23");
  EXPECT_THAT(logged, ::testing::ElementsAre(HasSubstr("write /dev/ttyUSB0")));
}

TEST_F(Addresses, ASheetsPortColumnCountsOnlyIfEveryCellIsATcpPort) {
  EXPECT_EQ(addresses_in_sheet("id,address,Port\na,a,4001\nb,b,\nc,c:23,23\n"), "a:4001 b:23 c:23");
  EXPECT_THAT(logged, ::testing::IsEmpty());
  for (const auto* rest : {"\na,a,4001\nb,b,12\n", "\na,a,4001\nb,b,Gi1/0/3\n", "\na,a,4001\nb,b:23,4002\n",
                           ",port\na,a,4001,4001\nb,b\n"}) {
    EXPECT_EQ(addresses_in_sheet(std::string("id,address,Port") + rest), "a:23 b:23") << rest;
    EXPECT_THAT(logged, ::testing::ElementsAre(HasSubstr("the column Port is not taken")));
  }
}

TEST_F(Addresses, TwoSpellingsOfOneAreNamedWithBothIds) {
  std::filesystem::create_symlink(write("ttyUSB0", ""), path("by-id"));
  std::filesystem::create_directory_symlink(".", path("here"));
  for (const auto& [one, other] : Cases{{"Lobby.example.net.", "lobby.example.net:23"},
                                        {"localhost:4001", "telnet://127.0.0.1:4001"},
                                        {"LOCALHOST.", "::1"},
                                        {"2001:DB8::1", "[2001:db8:0:0::0001]:23"},
                                        {"FE80::1%eth0", "fe80::01%eth0"},
                                        {"::ffff:c000:215", "192.0.2.21"},
                                        {path("ttyUSB0"), path("by-id")},
                                        {path("unplugged"), path("here/unplugged")}}) {
    logged.clear();
    const auto config = load(fmt::format(
        "{}displays: [{{id: one, address: '{}'}}, {{id: other, address: '{}'}}]", any_broker, one, other));
    const auto names_both = ElementsAre(AllOf(StartsWith("one ("), HasSubstr(") and other (")));
    EXPECT_EQ(config.displays.size(), 2U);
    EXPECT_THAT(config.address_aliases, names_both) << one;
    EXPECT_THAT(logged, names_both) << one;
  }
}

TEST_F(Addresses, ThoseThatDifferOrShareALineAreNoAliases) {
  EXPECT_THAT(load(any_broker + R"(displays: [{id: a, address: localhost}, {id: b, address: "127.0.0.1:24"},
      {id: c, address: 127.0.0.2}, {id: d, address: "fe80::1%eth0"}, {id: e, address: "fe80::1%eth1"},
      {id: f, address: ./a, monitor_id: 1}, {id: g, address: ./a, monitor_id: 2}, {id: h, address: ./b}])")
                  .address_aliases,
              IsEmpty());
}

TEST_F(Addresses, OfManyAliasesTheFirstAreNamedAndTheRestCounted) {
  const auto config =
      load(any_broker + "displays: [" + numbered("{id: a@, address: h@}, {id: b@, address: h@.},", 50) + "]");
  ASSERT_EQ(config.address_aliases.size(), 21U);
  EXPECT_THAT(config.address_aliases.back(), HasSubstr("30 more"));
}

TEST_F(Addresses, AHoldMayNameItsCommand) {
  const auto config = load(any_broker + "displays: [{id: a, address: a, hold: {key lock: ON}}]");
  EXPECT_EQ(config.displays.at(0).hold, (driver::Pairs{{"KLC", "ON"}}));
}

}  // namespace
}  // namespace planar::app
