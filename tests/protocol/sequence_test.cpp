// Steps that wait for conditions, answers and time.

#include "protocol/support/sequence.hpp"

#include <gmock/gmock.h>

namespace planar::testing {
namespace {

class Sequences : public ::testing::Test {
 protected:
  void run_for(Duration duration) {
    const auto end = now + duration;
    for (; timers.next() <= end; timers.run_due()) now = std::max(now, timers.next());
    now = end;
  }
  Task<> await_flag() {
    const auto is_set = [this] { return flag; };
    outcome = co_await sequence.until(is_set, now + 1s);
  }

  Time now{};
  TimerQueue timers{[this] { return now; }};
  Sequence sequence{timers};
  bool flag = false;
  std::optional<bool> outcome;
};

TEST_F(Sequences, GoOnFromATimerAndNotFromInsideThePoke) {
  sequence.start(await_flag());
  flag = true;
  sequence.poke();
  EXPECT_EQ(outcome, std::nullopt);
  run_for({});
  EXPECT_EQ(outcome, true);
  EXPECT_FALSE(sequence.is_running());
}

TEST_F(Sequences, KeepTheirDeadlineThroughAPokeThatChangesNothing) {
  sequence.start(await_flag());
  sequence.poke();
  run_for(999ms);
  EXPECT_EQ(outcome, std::nullopt);
  run_for(1ms);
  EXPECT_EQ(outcome, false);
}

TEST_F(Sequences, DoNothingOnceCancelled) {
  sequence.start(await_flag());
  sequence.cancel();
  sequence.poke();
  run_for(1min);
  EXPECT_EQ(outcome, std::nullopt);
}

TEST_F(Sequences, TakeNoEarlierAnswerForTheOneAwaited) {
  const auto earlier = sequence.expect_answer();
  const auto awaited = sequence.expect_answer();
  earlier();
  EXPECT_FALSE(sequence.is_answered());
  awaited();
  earlier();
  EXPECT_TRUE(sequence.is_answered());
}

}  // namespace
}  // namespace planar::testing
