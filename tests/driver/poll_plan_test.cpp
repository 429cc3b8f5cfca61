#include "driver/polling/poll_plan.hpp"

#include <map>
#include <set>

#include <gmock/gmock.h>

namespace planar::driver {
namespace {

constexpr Time t0 = Time{} + 1h;

// How often each item is read, where each read takes `exchange`.
std::map<PollPlan::Item, int> run_plan(PollPlan& plan, Duration length, Duration exchange,
                                       bool power_only = false) {
  std::map<PollPlan::Item, int> reads;
  for (auto now = t0; now < t0 + length;) {
    const auto item = plan.due(now, power_only);
    now = item ? now + exchange : plan.next_due(power_only);
    if (!item) continue;
    ++reads[*item];
    plan.done(*item, now);
  }
  return reads;
}

TEST(PollPlan, ReadsEachTierAtItsOwnInterval) {
  PollPlan plan(2s, 30s, 0);
  plan.assign({0, 1}, {2, 3, 4});
  EXPECT_EQ(run_plan(plan, 61s, 10ms),
            (std::map<PollPlan::Item, int>{{0, 31}, {1, 31}, {2, 2}, {3, 2}, {4, 2}}));
}

TEST(PollPlan, ReadsOnlyPowerInStandby) {
  PollPlan plan(2s, 3s, 0);
  plan.assign({0, 1}, {2});
  plan.refresh_all();
  EXPECT_EQ(run_plan(plan, 10s, 10ms, true), (std::map<PollPlan::Item, int>{{0, 5}}));
}

TEST(PollPlan, NeitherTierStarvesOnALineThatIsTooSlow) {
  PollPlan plan(10ms, 10ms, 0);
  plan.assign({0, 1}, {2, 3});
  const auto reads = run_plan(plan, 6s, 100ms);
  for (const PollPlan::Item item : {0U, 1U, 2U, 3U}) EXPECT_GE(reads.at(item), 8) << item;
}

TEST(PollPlan, SpreadsDisplaysOverTheInterval) {
  std::set<Time> bursts;
  for (std::size_t seed = 0; seed < 40; ++seed) {
    PollPlan plan(2s, 5min, seed);
    plan.assign({0}, {});
    plan.done(plan.due(t0, true).value(), t0);
    bursts.insert(plan.next_due(true));
  }
  EXPECT_EQ(bursts.size(), 40U);
}

}  // namespace
}  // namespace planar::driver
