#include "protocol/link/stale_connection.hpp"

#include <gtest/gtest.h>

namespace planar::testing {
namespace {

class StalePort : public ::testing::Test {
 protected:
  StalePort() { stale.aborted(host, old_port); }

  // 0 for any.
  std::uint16_t next_port() { return stale.port_for_attempt(host).value_or(0); }
  bool is_given_up() { return next_port() == 0 && next_port() == 0; }

  const std::string host = "192.0.2.30";
  const std::uint16_t old_port = 40'000;
  protocol::StaleConnection stale;
};

TEST_F(StalePort, TakesTurnsWithOthersForAsLongAsNobodyAnswers) {
  for (int round = 0; round < 1000; ++round) {
    ASSERT_EQ(next_port(), old_port);
    ASSERT_EQ(next_port(), 0);
  }
}

TEST_F(StalePort, IsGivenUpOnceItHasReachedTheHost) {
  stale.reached(host, next_port());
  EXPECT_TRUE(is_given_up());
}

TEST_F(StalePort, IsGivenUpOnceADisplayAnswers) {
  stale.forget();
  EXPECT_TRUE(is_given_up());
}

TEST_F(StalePort, GetsAFewTriesWhereOnlyOthersReachTheHost) {
  for (int round = 0; round < 4; ++round) {
    ASSERT_EQ(next_port(), old_port);
    stale.reached(host, next_port());
  }
  EXPECT_TRUE(is_given_up());
}

TEST_F(StalePort, OutlastsALaterConnectionThatWasNeverAnswered) {
  stale.aborted(host, 50'000);
  EXPECT_EQ(next_port(), old_port);
}

TEST_F(StalePort, HasNothingToDoWithTheHostsOtherAddresses) {
  EXPECT_EQ(stale.port_for_attempt("192.0.2.31"), std::nullopt);
  stale.reached("192.0.2.31", old_port);
  EXPECT_EQ(next_port(), old_port);
}

}  // namespace
}  // namespace planar::testing
