#include "app/probe/scan_targets.hpp"

#include "app/probe/scan_sheet.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

// The first address, the last, and their number; or else the refusal.
std::string extent_of(const std::vector<std::string>& targets, const std::vector<std::string>& ports = {}) {
  const auto addresses = expand_targets(targets, ports);
  return addresses
             ? fmt::format("{} {} {}", addresses->front().text(), addresses->back().text(), addresses->size())
             : addresses.error();
}

TEST(ScanTargets, AreNetworksRangesHostsAndSerialPorts) {
  for (const auto& [target, extent] : Cases{{"192.0.2.77/24", "192.0.2.1:23 192.0.2.254:23 254"},
                                            {"192.0.2.4/31", "192.0.2.4:23 192.0.2.5:23 2"},
                                            {"255.255.255.255/32", "255.255.255.255:23 255.255.255.255:23 1"},
                                            {"192.0.2.20-40", "192.0.2.20:23 192.0.2.40:23 21"},
                                            {"10.0.0.0-10.0.15.255", "10.0.0.0:23 10.0.15.255:23 4096"},
                                            {"tv-1:4001", "tv-1:4001 tv-1:4001 1"},
                                            {"telnet://tv", "telnet://tv:23 telnet://tv:23 1"}}) {
    EXPECT_EQ(extent_of({target}), extent);
  }
  EXPECT_EQ(extent_of({"192.0.2.1-2", "192.0.2.2", "a:1", "/dev/tty-1"}, {"4001-4003", "23", "4002"}),
            "192.0.2.1:23 /dev/tty-1 10");
}

TEST(ScanTargets, AreRefusedWithTheReason) {
  for (const auto& [target, reason] : Cases{{"0.0.0.0/0", "4,096"},
                                            {"10.0.0.0-10.0.16.0", "4,096"},
                                            {"192.0.2.0/33", "not a network"},
                                            {"192.0.2.40-20", "not a range"},
                                            {"192.0.2.1-256", "not a range"},
                                            {"192.0.2.1-", "not a range"},
                                            {"tcp://192.0.2.1-9", "give the range by itself"},
                                            {"2001:db8::/120", "IPv4 network"},
                                            {"192.0.2.*", "IPv4 network"},
                                            {"", "IPv4 network"}}) {
    EXPECT_THAT(extent_of({target}), HasSubstr(reason)) << target;
  }
  EXPECT_THAT(extent_of({"10.0.0.0/20", "10.1.0.1-3"}), HasSubstr("4,096"));
  EXPECT_THAT(extent_of({"10.0.0.0/20"}, {"1-17"}), HasSubstr("65,536"));
  for (const auto* port : {"", "0", "65536", "9-8", "1-2-3", "x"})
    EXPECT_THAT(extent_of({"a"}, {port}), HasSubstr("--port takes")) << port;
}

using ScanSheet = Site;

TEST_F(ScanSheet, OpensAsAnInventoryWithAnIdForEach) {
  const std::vector<ScannedDisplay> found{{{"192.0.2.21", 23}, true, "Acme \"55\",\n", "=1"},
                                          {{"192.0.2.21", 4001, protocol::Scheme::telnet}},
                                          {{"/dev/a,b/ttyUSB0"}},
                                          {{"/dev/ttyUSB0"}}};
  write("a.csv", inventory_of(found));
  std::vector<std::string> ids;
  for (const auto& display : load(any_broker + "displays: a.csv").displays) {
    EXPECT_EQ(display.address, found.at(ids.size()).address);
    ids.push_back(display.id);
  }
  EXPECT_THAT(ids, ElementsAre("display-192-0-2-21", "display-192-0-2-21-4001", "display-ttyusb0",
                               "display-ttyusb0-2"));
}

}  // namespace
}  // namespace planar::app
