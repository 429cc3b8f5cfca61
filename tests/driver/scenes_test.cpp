// A scene sends its settings and its power-on as separate requests, in any order.
#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

// The parameter says whether the display is silent in standby.
class Scene : public OneDisplay, public ::testing::WithParamInterface<bool> {
 protected:
  void SetUp() override {
    swap_for("EP6524K", {.warm_up = 8s});
    faults.sleeps_silently = GetParam();
    start();
    turn_off();
  }
  void turn_off() {
    set("POW", "OFF");
    run_for(1min);
    site.forget();
  }
  std::vector<std::string> outcomes(const std::vector<Results>& requests) {
    run_for(1min);
    std::vector<std::string> summaries;
    for (const auto& results : requests) {
      for (const auto& result : *results) summaries.push_back(summary(result));
    }
    return summaries;
  }
  static std::string refusal() { return GetParam() ? "offline:" : "standby:"; }
};

TEST_P(Scene, WorksInEveryOrder) {
  std::vector<driver::Entry> entries{{"MIN", "HDMI2"}, {"POW", "ON"}, {"VOL", "7"}};
  do {
    std::vector<Results> requests;
    for (const auto& [command, value] : entries) {
      requests.push_back(submit(set_request(command, value)));
      run_for(400ms);
    }
    EXPECT_THAT(outcomes(requests), ::testing::UnorderedElementsAre("ok POW=ON", "ok MIN=HDMI2", "ok VOL=7"));
    EXPECT_EQ(site.count("POW=1"), 1);
    turn_off();
  } while (std::ranges::next_permutation(entries, {}, &driver::Entry::command).found);
}

TEST_P(Scene, ALoneSetWaitsOneSecondAndTurnsNothingOn) {
  const auto asked = now;
  EXPECT_EQ(summary(set("VOL", "7")), refusal() + "VOL");
  EXPECT_GE(now - asked, 1s);
  EXPECT_LE(now - asked, 1100ms);
  EXPECT_EQ(summary(set("POW", "ON")), "ok POW=ON");
  run_for(1min);
  EXPECT_EQ(held("VOL"), 30);
}

TEST_P(Scene, AGetDoesNotWait) {
  const auto asked = now;
  EXPECT_EQ(summary(get("VOL")), refusal() + "VOL");
  EXPECT_LE(now - asked, 100ms);
}

TEST_P(Scene, KeysAndStepsFollowOnceEachAndInOrder) {
  std::vector requests{submit(set_request("VOL", "UP")), submit(set_request("RCU", "MENU")),
                       submit(set_request("VOL", "UP"))};
  run_for(900ms);
  requests.push_back(submit(set_request("POW", "TOGGLE")));
  requests.push_back(submit(set_request("VOL", "UP 5")));
  EXPECT_THAT(outcomes(requests),
              ElementsAre("ok VOL=31", "ok RCU=MENU", "ok VOL=32", "ok POW=ON", "ok VOL=37"));
  EXPECT_EQ(site.count("RCU=14"), 1);
}

TEST_P(Scene, AnOlderValueDoesNotOverwriteOneThatComesWithThePowerOn) {
  const auto older = submit(set_request("VOL", "10"));
  run_for(500ms);
  const auto newer = submit({Verb::set_all, {{"POW", "TOGGLE"}, {"VOL", "20"}}});
  EXPECT_THAT(outcomes({older, newer}), ElementsAre("ok VOL=10", "ok POW=ON VOL=20"));
  EXPECT_EQ(held("VOL"), 20);
  EXPECT_EQ(held("POW"), 1);
}

TEST_P(Scene, APowerOffIsNoPowerOn) {
  const auto volume = submit(set_request("VOL", "10"));
  submit(set_request("POW", "OFF"));
  EXPECT_THAT(outcomes({volume}), ElementsAre(refusal() + "VOL"));
  EXPECT_EQ(site.count("POW=1"), 0);
}

TEST_P(Scene, AStreamOfSetsDoesNotHideAPowerOnByHand) {
  change("POW", 1);
  Results last;
  for (int sets = 0; sets < 60; ++sets) {
    last = submit(set_request("VOL", std::to_string(sets)));
    run_for(300ms);
  }
  ASSERT_EQ(last->size(), 1U);
  EXPECT_EQ(summary(last->front()), "ok VOL=59");
}

TEST_P(Scene, EachRequestGetsOneResultIfThePowerOnFails) {
  faults.silent = true;
  const std::vector requests{submit(set_request("VOL", "10")), submit(set_request("MUT", "ON")),
                             submit(set_request("POW", "ON"))};
  EXPECT_THAT(outcomes(requests),
              ::testing::AllOf(::testing::SizeIs(3), Each(Not(::testing::StartsWith("ok")))));
}

TEST_P(Scene, APowerOnThatWentAheadFailsOnceAndInItsOwnResult) {
  faults.silent = true;
  const auto older = submit(set_request("VOL", "10"));
  run_for(500ms);
  const auto newer = submit({Verb::set_all, {{"POW", "ON"}, {"VOL", "20"}}});
  run_for(2min);
  ASSERT_EQ(older->size() + newer->size(), 2U);
  EXPECT_EQ(site.count("POW=1"), 3);
}

TEST_P(Scene, APowerOnThatWentAheadIsNotCountedAsARequest) {
  const auto count = [&] { return environment.statistics.succeeded; };
  const auto before = count();
  const auto older = submit(set_request("VOL", "10"));
  run_for(500ms);
  outcomes({older, submit({Verb::set_all, {{"POW", "ON"}, {"VOL", "20"}}})});
  EXPECT_EQ(count() - before, 2U);
}

INSTANTIATE_TEST_SUITE_P(, Scene, ::testing::Bool(),
                         [](const auto& entry) { return entry.param ? "Asleep" : "InStandby"; });

using SceneAfterARemote = OneDisplay;

TEST_F(SceneAfterARemote, WorksBeforeAPollHasSeenTheDisplayOff) {
  start();
  change("POW", 0);
  const auto volume = submit(set_request("VOL", "7"));
  submit(set_request("POW", "ON"));
  run_for(1min);
  EXPECT_EQ(summary(volume->at(0)), "ok VOL=7");
}

TEST_F(SceneAfterARemote, AStepThatWasSentIsNotRepeatedAfterThePowerOn) {
  swap_for("EP6524K", {.warm_up = 5s});
  start();
  set("POW", "OFF");
  change("POW", 1);
  ASSERT_TRUE(run_until([&] { return fleet.find("tv")->status() == driver::Status::warming; }));
  on_next_write("RCU", Glitch::drop_reply);
  const auto key = submit(set_request("RCU", "MENU"));
  ASSERT_TRUE(run_until([&] { return site.count("RCU=14") == 1; }));
  change("POW", 0);
  submit(set_request("POW", "ON"));
  run_for(1min);
  EXPECT_EQ(key->size(), 1U);
  EXPECT_EQ(site.count("RCU=14"), 1);
}

}  // namespace
}  // namespace planar::testing
