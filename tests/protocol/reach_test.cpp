#include "protocol/link/reach.hpp"

#include <gmock/gmock.h>

namespace planar::protocol {
namespace {

bool reaches(const Reach& reach, const std::string& address) {
  return reach.check(parse_address(address).value()).has_value();
}

TEST(AReach, OfPrivateNetworksEndsAtTheirBorders) {
  const auto reach = Reach::private_networks_and_serial_ports();
  for (const auto* inside : {"10.0.0.1", "10.255.255.254", "172.16.0.1", "172.31.255.254", "192.168.0.1",
                             "127.0.0.9", "::1", "::ffff:10.0.0.1", "/dev/ttyUSB0", "a.name"})
    EXPECT_TRUE(reaches(reach, inside)) << inside;
  for (const auto* outside : {"9.255.255.255", "11.0.0.0", "172.15.255.255", "172.32.0.0", "192.169.0.0",
                              "192.0.2.1", "::ffff:192.0.2.1", "fd00::1", "::2"})
    EXPECT_FALSE(reaches(reach, outside)) << outside;
}

TEST(AReach, NeverHasWhatIsLinkLocalOrNoSingleDevice) {
  for (const auto* address :
       {"169.254.0.1", "169.254.255.255", "::ffff:169.254.7.1", "fe80::1", "fe80::1%eth0", "febf::1",
        "fd00:ec2::1", "0.0.0.0", "::", "224.0.0.1", "255.255.255.255", "ff02::1"})
    EXPECT_FALSE(reaches(Reach::anywhere(), address)) << address;
  EXPECT_TRUE(reaches(Reach::anywhere(), "169.255.0.1"));
}

TEST(AReach, HasEachAddressOfAListedNetworkAndNoOther) {
  for (int length = 8; length <= 32; ++length) {
    Reach reach;
    ASSERT_TRUE(reach.add(fmt::format("198.51.100.77/{}", length)));
    for (int bit = 0; bit < 24; ++bit) {
      const auto number = 0xC633644DU ^ (1U << bit);
      const auto host =
          fmt::format("{}.{}.{}.{}", number >> 24U, number >> 16U & 255U, number >> 8U & 255U, number & 255U);
      EXPECT_EQ(reaches(reach, host), bit < 32 - length) << host << " in /" << length;
    }
  }
}

TEST(AReach, HasAListedPathAndWhatIsUnderIt) {
  Reach reach;
  ASSERT_TRUE(reach.add("/dev/serial/by-id/") && reach.add("/dev/ttyUSB1"));
  for (const auto* inside : {"/dev/serial/by-id/usb-a", "/dev/ttyUSB1"})
    EXPECT_TRUE(reaches(reach, inside)) << inside;
  for (const auto* outside :
       {"/dev/serial/by-id/../../ttyS0", "/dev/serial/by-idle", "/dev/ttyUSB10", "127.0.0.1"})
    EXPECT_FALSE(reaches(reach, outside)) << outside;
  for (const auto* wrong :
       {"", "host.example", "192.0.2.0/33", "192.0.2.0/", "192.0.2/24", "::/129", "ttyUSB0"})
    EXPECT_FALSE(reach.add(wrong)) << wrong;
}

}  // namespace
}  // namespace planar::protocol
