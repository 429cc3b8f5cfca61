#include "protocol/wire/correlator.hpp"

#include <gtest/gtest.h>

#include "tests/harness/cpp/log_capture.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::protocol {
namespace {

class CorrelatorTest : public ::testing::Test {
 protected:
  void read(const char* code, bool id_must_match = false) {
    correlator.begin({1, FrameType::read, code}, Body::byte, id_must_match);
  }
  void write(const char* code, std::uint8_t value) {
    correlator.begin({1, FrameType::write, code, {value}}, Body::byte, false);
  }
  // The value of the reply that these bytes complete, or -1.
  int hear(const char* hex) {
    const auto reply = correlator.receive(testing::bytes(hex));
    return reply ? reply->data.at(0) : -1;
  }

  Correlator correlator{"line"};
};

TEST_F(CorrelatorTest, TakesOnlyTheReplyToTheRequestInFlightAndOnlyOnce) {
  EXPECT_EQ(hear("07 01 00 56 4F 4C 05 08"), -1);
  read("VOL");
  EXPECT_EQ(hear("07 01 00 42 52 49 50 08"), -1);
  EXPECT_EQ(hear("07 01 02 56 4F 4C 06 08"), -1);
  EXPECT_EQ(hear("07 01 00 56 4F 4C 07 08"), 7);
  EXPECT_EQ(hear("07 01 00 56 4F 4C 07 08"), -1);
}

TEST_F(CorrelatorTest, ChecksTheIdOnlyOnASharedLine) {
  read("VOL");
  EXPECT_EQ(hear("07 00 00 56 4F 4C 07 08"), 7);
  read("VOL", true);
  EXPECT_EQ(hear("07 02 00 56 4F 4C 07 08"), -1);
}

TEST_F(CorrelatorTest, WithoutAnEchoAReplyMayEqualItsRequest) {
  write("VOL", 8);
  EXPECT_EQ(hear("07 01 02 56 4F 4C 08 08"), 8);
  read("VOL");
  EXPECT_EQ(hear("07 01 01 56 4F 4C 08"), -1);
  EXPECT_EQ(hear("08"), 8);
}

TEST_F(CorrelatorTest, LearnsOfAnEchoFromAReadOfPower) {
  read("POW");
  EXPECT_EQ(hear("07 01 01 50 4F 57 08"), -1);
  EXPECT_EQ(hear("07 01 01 50 4F 57 01 08"), 1);
  write("VOL", 8);
  EXPECT_EQ(hear("07 01 02 56 4F 4C 08 08"), -1);
  EXPECT_EQ(hear("07 01 02 56 4F 4C 08 08"), 8);
  read("VOL");
  EXPECT_EQ(hear("07 01 01 56 4F 4C 08 08"), -1) << "an echo, then noise";
  EXPECT_EQ(hear("07 01 01 56 4F 4C 09 08"), 9);
}

TEST_F(CorrelatorTest, ADoubledEchoIsNoReplyWhereRepliesHaveTypeZero) {
  read("POW");
  hear("07 01 01 50 4F 57 08 07 01 00 50 4F 57 01 08");
  write("VOL", 9);
  EXPECT_EQ(hear("07 01 02 56 4F 4C 09 08 07 01 02 56 4F 4C 09 08"), -1);
}

TEST_F(CorrelatorTest, ForgetsAnEchoOnlyOnceItHasStayedAway) {
  read("POW");
  hear("07 01 01 50 4F 57 08");
  for (const bool still_believed : {true, true, false}) {
    read("POW");
    EXPECT_EQ(hear("07 01 00 50 4F 57 01 08"), 1);
    EXPECT_EQ(correlator.dialect().echoes, still_believed);
  }
}

TEST_F(CorrelatorTest, TracesEveryFrameAndWhatIsNone) {
  const testing::LogCapture capture(log::Level::trace);
  write("BRI", 80);
  hear("07 01 00 42 52 49 50 08 0D");
  read("VOL");
  hear("FF FB");
  correlator.abandon();
  EXPECT_EQ(capture.lines, (std::vector<std::string>{"line > 07 01 02 42 52 49 50 08  id 1 write BRI 80",
                                                     "line < 07 01 00 42 52 49 50 08  id 1 reply BRI 80",
                                                     "line > 07 01 01 56 4F 4C 08  id 1 read VOL",
                                                     "line < FF FB  (holds bytes outside any frame)",
                                                     "line < no reply to VOL"}));
  EXPECT_TRUE(correlator.dialect().ends_with_cr);
}

}  // namespace
}  // namespace planar::protocol
