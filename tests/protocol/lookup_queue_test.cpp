#include "protocol/link/lookup_queue.hpp"

#include <gmock/gmock.h>

namespace planar::testing {
namespace {

using protocol::Lookup;
using protocol::LookupQueue;

class Lookups : public ::testing::Test {
 protected:
  void ask(std::size_t count, const Lookup& lookup) {
    for (std::size_t i = 0; i < count; ++i) queue.add(wanted.emplace_back(std::make_shared<Lookup>(lookup)));
  }

  Time advance() {
    return queue.advance(now, [this](LookupQueue::Ticket ticket, const std::shared_ptr<Lookup>& lookup) {
      if (has_threads) started[lookup->host].push_back(ticket);
      return has_threads;
    });
  }

  void run_for(Duration time) {
    const auto end = now + time;
    for (auto next = advance(); next <= end; next = advance()) now = next;
    now = end;
  }

  LookupQueue queue;
  Time now = Time{} + 1000h;
  bool has_threads = true;
  std::vector<std::shared_ptr<Lookup>> wanted;
  std::map<std::string, std::vector<LookupQueue::Ticket>> started;
};

TEST_F(Lookups, StartAFewAtATimeWhileTheyEndQuickly) {
  ask(1000, {.host = "quick"});
  advance();
  EXPECT_EQ(started["quick"].size(), LookupQueue::most_young);
  queue.ended(started["quick"].front());
  advance();
  EXPECT_EQ(started["quick"].size(), LookupQueue::most_young + 1);
}

TEST_F(Lookups, ThatHangForTheFirstTimeHoldAnotherUpForUnderASecond) {
  ask(300, {.host = "hangs"});
  ask(1, {.host = "good"});
  run_for(999ms);
  EXPECT_EQ(started["good"].size(), 1U);
  EXPECT_EQ(advance(), never);
}

TEST_F(Lookups, ThatFailedBeforeGoLastAndLeaveRoom) {
  ask(20'000, {.host = "hangs", .failed_last_time = true});
  ask(1, {.host = "first"});
  advance();
  EXPECT_THAT(started["first"], ::testing::ElementsAre(0));
  queue.ended(0);
  run_for(1min);
  EXPECT_EQ(started["hangs"].size(), LookupQueue::most_running_for_failed_names);
  ask(1, {.host = "later"});
  advance();
  EXPECT_EQ(started["later"].size(), 1U);
}

TEST_F(Lookups, TakeABoundedNumberOfThreads) {
  ask(20'000, {.host = "hangs"});
  run_for(1min);
  EXPECT_EQ(started["hangs"].size(), LookupQueue::most_running);
}

TEST_F(Lookups, ThatNobodyNeedsAreNeverStarted) {
  ask(300, {.host = "removed"});
  wanted.clear();
  EXPECT_EQ(advance(), never);
  EXPECT_TRUE(started.empty());
}

TEST_F(Lookups, WaitWhileTheSystemHasNoThread) {
  has_threads = false;
  ask(1, {.host = "good"});
  run_for(1min);
  EXPECT_FALSE(queue.is_any_running());
  has_threads = true;
  run_for(1s);
  EXPECT_EQ(started["good"].size(), 1U);
}

}  // namespace
}  // namespace planar::testing
