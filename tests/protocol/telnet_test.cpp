#include "protocol/link/telnet.hpp"

#include <gmock/gmock.h>

#include "protocol/wire/chatter.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::protocol {
namespace {

std::string sent(Telnet& telnet, std::string_view data, int baud = 0) {
  telnet.take_output();
  telnet.send(testing::bytes(data), baud);
  return hex(telnet.take_output());
}

std::string taken_bytewise(Telnet& telnet, std::string_view bytes) {
  Bytes data;
  for (const auto byte : testing::bytes(bytes))
    std::ranges::copy(telnet.receive(Bytes{byte}), std::back_inserter(data));
  return hex(data);
}

TEST(Telnet, InBinaryModeEscapesOnlyFf) {
  Telnet telnet(false);
  EXPECT_EQ(hex(telnet.take_output()), "FF FB 00 FF FD 00");
  EXPECT_FALSE(telnet.is_understood());
  EXPECT_EQ(taken_bytewise(telnet, "FF FD 00 FF FB 00 FF FF 0D 00 FF F1 08"), "FF 0D 00 08");
  EXPECT_TRUE(telnet.has_negotiated());
  EXPECT_EQ(sent(telnet, "FF 0D 08", 9600), "FF FF 0D 08");
}

TEST(Telnet, WhereBinaryModeIsRefusedEscapesCrToo) {
  Telnet telnet(false);
  EXPECT_EQ(taken_bytewise(telnet, "FF FE 00 FF FC 00 0D 00 00 0D 08 FF FF"), "0D 00 0D 08 FF");
  EXPECT_TRUE(telnet.has_negotiated());
  EXPECT_EQ(sent(telnet, "0D 00 FF"), "0D 00 00 FF FF");
}

TEST(Telnet, TakesNoDataForARefusal) {
  Telnet telnet(false);
  EXPECT_EQ(taken_bytewise(telnet, "FF FB 00 FF FF FC 00 0D 00"), "FF FC 00 0D 00");
}

TEST(Telnet, AppliesARefusalOnlyToWhatFollowsIt) {
  Telnet telnet(false);
  telnet.receive(testing::bytes("FF FB 00"));
  EXPECT_EQ(hex(telnet.receive(testing::bytes("0D 00 FF FC 00 0D 00"))), "0D 00 0D");
}

TEST(Telnet, RefusesWhatItDoesNotNeedAndDoesNotLoop) {
  Telnet telnet(false);
  telnet.take_output();
  EXPECT_EQ(taken_bytewise(telnet, "FF FB 01 FF FD 18 FF FD 2C FF FB 03 FF FB 03 FF FA 18 01 FF F0"), "");
  EXPECT_EQ(hex(telnet.take_output()), "FF FE 01 FF FC 18 FF FC 2C FF FD 03");
}

TEST(Telnet, SetsTheFarPortOnceForEachRate) {
  Telnet telnet(true);
  taken_bytewise(telnet, "FF FD 00 FF FB 00");
  EXPECT_FALSE(telnet.has_negotiated());
  taken_bytewise(telnet, "FF FD 2C");
  EXPECT_EQ(sent(telnet, "07", 115200),
            "FF FA 2C 01 00 01 C2 00 FF F0 FF FA 2C 02 08 FF F0 FF FA 2C 03 01 FF F0 FF FA 2C 04 01 FF F0 FF "
            "FA 2C 05 01 FF F0 07");
  EXPECT_EQ(sent(telnet, "07", 115200), "07");
  EXPECT_THAT(sent(telnet, "07", 9600), ::testing::StartsWith("FF FA 2C 01 00 00 25 80 FF F0"));
}

TEST(Chatter, GivesTheWordsWithoutNegotiationFramesOrNoise) {
  Chatter chatter;
  for (const auto byte :
       testing::bytes("FF FD 2C 50 61 73 73 77 6F 72 64 3A 20 07 01 01 50 4F 57 08 E0 41 80"))
    chatter.received(Bytes{byte});
  EXPECT_TRUE(chatter.greeted_in_telnet());
  EXPECT_EQ(chatter.words(), "Password:");
  chatter.replied();
  EXPECT_EQ(chatter.words(), "");
  chatter.connected();
  chatter.received(Bytes(10'000, 'x'));
  EXPECT_FALSE(chatter.greeted_in_telnet());
  EXPECT_EQ(chatter.words().size(), 120U);
}

TEST(Chatter, TellsABusyPortFromOtherWords) {
  for (const auto* words : {"Port already in use", "BUSY.", "kicked off, new user is coming"})
    EXPECT_TRUE(tells_of_another_user(words)) << words;
  for (const auto* words : {"BusyBox v1.2", "Device open failure: Value or file not found", ""})
    EXPECT_FALSE(tells_of_another_user(words)) << words;
}

}  // namespace
}  // namespace planar::protocol
