#include <gtest/gtest.h>

#include "protocol/link/address.hpp"
#include "protocol/support/duration_text.hpp"

namespace planar::protocol {
namespace {

TEST(Address, TakesHostsPortsAndPaths) {
  for (const auto& [given, meant] :
       std::map<std::string, std::string>{{"192.0.2.21", "192.0.2.21:23"},
                                          {" Lobby.example:4001 ", "lobby.example:4001"},
                                          {"::1", "[::1]:23"},
                                          {"[::1]:99", "[::1]:99"},
                                          {"/dev/serial/by-path/a:1", "/dev/serial/by-path/a:1"}}) {
    EXPECT_EQ(parse_address(given).value().text(), meant);
  }
  for (const auto* bad : {"", "host:", "host:0", "host:65536", "192.0.2.021", "192.0.2", "tcp://host",
                          "two words", "/dev/a\nb"}) {
    EXPECT_FALSE(parse_address(bad)) << bad;
  }
}

TEST(DurationText, NeedsAUnit) {
  EXPECT_EQ(parse_duration("1.5 S").value(), 1500ms);
  EXPECT_EQ(parse_duration("0").value(), 0ms);
  for (const auto* text : {"1500ms", "2s", "5m", "1h", "30d", "0ms"})
    EXPECT_EQ(duration_text(parse_duration(text).value()), text);
  for (const auto* bad : {"2", "-2s", "s", "2 weeks", "999999999h", "1.2.3s"})
    EXPECT_FALSE(parse_duration(bad)) << bad;
}

TEST(DisplayAddress, TakesASchemeAndSpotsASerialPortsName) {
  for (const auto& [given, meant] : {std::pair{"tcp://Tv", "tv:23"},
                                     {"socket://tv:4001/", "tv:4001"},
                                     {"TELNET://tv", "telnet://tv:23"},
                                     {"rfc2217://[::1]:2217", "rfc2217://[::1]:2217"},
                                     {"/dev/a://b", "/dev/a://b"}})
    EXPECT_EQ(parse_display_address(given).value().text(), meant);
  for (const auto* bad : {"http://tv", "telnet://", "telnet:///dev/ttyS0", "://tv", "tcp://tv/path"})
    EXPECT_FALSE(parse_display_address(bad)) << bad;

  const auto advice = [](const char* given) { return advice_on_port_name(parse_address(given).value()); };
  EXPECT_TRUE(advice("ttyACM1").ends_with("write /dev/ttyACM1"));
  EXPECT_TRUE(advice("COM3").ends_with("/dev/ttyUSB0"));
  EXPECT_EQ(advice("com") + advice("comet3") + advice("/dev/ttyS0"), "");
}

}  // namespace
}  // namespace planar::protocol
