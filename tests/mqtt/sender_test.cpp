// A connection on which acknowledgements go missing, and a process that stands still.

#include "tests/mqtt/bare_hub.hpp"

namespace planar::testing {
namespace {

class Sending : public BareHub {
 protected:
  // The broker takes the first `lost` messages without a word.
  void send_confirmed(int messages, int lost) {
    connect();
    run_for(1s);
    broker.habits.fate_of = [lost](auto&, int) mutable {
      return lost-- > 0 ? Status::unacknowledged : Status::taken;
    };
    for (int number = 0; number < messages; ++number)
      bare.connection().send_confirmed(mqtt::retained_message("planar/a/x", std::string(400, 'x')));
  }
};

class LosingAcknowledgements : public Sending, public ::testing::WithParamInterface<int> {};

TEST_P(LosingAcknowledgements, EndsTheConnectionAndSaysWhy) {
  send_confirmed(50, GetParam());
  bare.connection().send({"planar/a/result", "waited"});
  run_for(10s);
  EXPECT_THAT(client.attempts, SizeIs(2));
  EXPECT_THAT(broker.history["planar/a/result"], ElementsAre("waited"));
  EXPECT_EQ(rig.log.count("it stopped acknowledging messages"), 1);
  EXPECT_TRUE(core.problems().has("not_acknowledged"));
  run_for(10min);
  EXPECT_THAT(core.problems().list(), IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(, LosingAcknowledgements, ::testing::Values(6, 10));

TEST_F(Sending, PutsUpWithAFewLostAcknowledgements) {
  send_confirmed(50, 5);
  run_for(1min);
  EXPECT_EQ(count("planar/a/x"), 45U);
  EXPECT_THAT(client.attempts, SizeIs(1));
}

TEST_F(Sending, TakesNoSlowLinkForLostAcknowledgements) {
  broker.habits.time_for_a_byte = 200us;
  connect();
  bare.connection().rules().passed({.size = 20'000});
  for (int number = 0; number < 30; ++number)
    bare.connection().send_confirmed(mqtt::retained_message("planar/a/x", std::string(10'000, 'x')));
  run_for(2min);
  EXPECT_EQ(count("planar/a/x"), 30U);
  EXPECT_THAT(client.attempts, SizeIs(1));
}

TEST_F(Sending, DoesNotBlameTheBrokerForAPongThatWaitsBehindOtherEvents) {
  connect();
  client.is_behind_since = rig.now;
  broker.habits.reads_nothing_until = rig.now + 20s;
  run_for(21s);
  client.is_behind_since = never;
  run_for(10s);
  EXPECT_THAT(client.attempts, SizeIs(1));
  EXPECT_EQ(rig.log.count("took seconds"), 0);
}

TEST_F(Sending, DoesNotBlameTheBrokerForItsOwnStandstill) {
  connect();
  bare.connection().sync([] {});
  run_for(100us);
  stand_still(35s);
  run_for(10s);
  EXPECT_THAT(client.attempts, SizeIs(1));
  EXPECT_EQ(rig.log.count("took seconds"), 0);
}

}  // namespace
}  // namespace planar::testing
