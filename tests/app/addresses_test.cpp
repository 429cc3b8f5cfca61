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

TEST_F(Addresses, AHoldMayNameItsCommand) {
  const auto config = load(any_broker + "displays: [{id: a, address: a, hold: {key lock: ON}}]");
  EXPECT_EQ(config.displays.at(0).hold, (driver::Pairs{{"KLC", "ON"}}));
}

}  // namespace
}  // namespace planar::app
