// How the table of what a broker allows is filled in.

#include "mqtt/client/broker_rules.hpp"

#include <gtest/gtest.h>

namespace planar::testing {
namespace {

class Rules : public ::testing::Test {
 protected:
  using Verdict = mqtt::BrokerRules::Verdict;
  using Cause = mqtt::Refusal::Cause;

  static mqtt::Attempt document(std::size_t size) {
    return {.topic = "ha/a/config", .kind = "ha/#", .size = size, .retained = true};
  }

  mqtt::BrokerRules rules;
};

TEST_F(Rules, TryOnlyWhatIsLargerThanAnythingThatPassed) {
  EXPECT_EQ(rules.judge(document(100)), Verdict::send);
  EXPECT_EQ(rules.judge(document(9000)), Verdict::try_alone);
  rules.passed(document(9000));
  EXPECT_EQ(rules.judge(document(9000)), Verdict::send);
}

TEST_F(Rules, BanASizeAtTheSecondHangUpUntilBansAreLifted) {
  EXPECT_FALSE(rules.hung_up_on(document(9000), mqtt::reason::none));
  EXPECT_TRUE(rules.hung_up_on(document(9000), mqtt::reason::none));
  EXPECT_EQ(rules.judge(document(8000)), Verdict::withhold);
  EXPECT_EQ(rules.judge(document(100)), Verdict::try_alone);
  rules.lift_bans();
  EXPECT_EQ(rules.judge(document(8000)), Verdict::try_alone);
}

TEST_F(Rules, BanAKindAtOnceWhereTheBrokerGivesItsReason) {
  EXPECT_EQ(rules.hung_up_on(document(9000), mqtt::reason::not_authorised).value().cause, Cause::topic);
  EXPECT_EQ(rules.judge(document(1)), Verdict::withhold);
}

TEST_F(Rules, TellASizeLimitFromAnAclUntilTheBrokerIsLost) {
  rules.note_delivered(1000);
  rules.note_too_large(5000);
  EXPECT_EQ(rules.likely_cause(1000), Cause::topic);
  EXPECT_EQ(rules.likely_cause(3000), Cause::unknown);
  EXPECT_EQ(rules.likely_cause(5000), Cause::size);
  rules.start_afresh();
  EXPECT_EQ(rules.likely_cause(5000), Cause::unknown);
}

}  // namespace
}  // namespace planar::testing
