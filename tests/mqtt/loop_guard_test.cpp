// A client that sends each state back as a set, and those that only look like one.

#include "tests/mqtt/conversation.hpp"

namespace planar::testing {
namespace {

class Echoing : public ::testing::Test, public Conversation {
 protected:
  void SetUp() override {
    rig.install("EP6524K", {.warm_up = 300ms}, "tv:23");
    start({"tv"});
    run_for(20s);
  }
  void set(const std::string& value) { broker.publish({"planar/tv/set/" + command, value}); }
  const Ids& states() { return broker.history["planar/tv/state/" + command]; }
  // Runs with a dashboard that sends each new state back after `lag`.
  void run_with_echo(Duration duration, Duration lag = 2ms) {
    seen = std::min(seen, states().size());
    for (const auto end = rig.now + duration; rig.now < end; run_for(1ms)) {
      for (; seen < states().size(); ++seen) on_their_way.emplace_back(rig.now + lag, states()[seen]);
      for (; !on_their_way.empty() && on_their_way.front().first <= rig.now; on_their_way.pop_front())
        set(on_their_way.front().second);
    }
  }
  void expect_silence(Duration lag = 2ms) {
    site("tv").forget();
    run_with_echo(5s, lag);
    EXPECT_THAT(site("tv").writes(), IsEmpty());
  }
  void expect_all_served(std::size_t requests) {
    run_for(1s);
    EXPECT_THAT(results("tv"), AllOf(SizeIs(requests), Each("ok")));
    EXPECT_EQ(rig.log.count("sends each"), 0);
  }

  std::string command = "VOL";
  std::size_t seen = SIZE_MAX;
  std::deque<std::pair<Time, std::string>> on_their_way;
};

class EchoingAfter : public Echoing, public ::testing::WithParamInterface<int> {};

TEST_P(EchoingAfter, DiesWithinTwoSecondsAndIsNamed) {
  set("20");
  run_with_echo(2s, GetParam() * 1ms);
  expect_silence(GetParam() * 1ms);
  EXPECT_THAT(problems(), ElementsAre("feedback_loop"));
  EXPECT_EQ(rig.log.count(R"(planar/tv/state/VOL back to "planar/tv/set/VOL")"), 1);
}

TEST_P(EchoingAfter, DiesWithTwoValuesChasingEachOther) {
  set("20");
  run_with_echo(1ms, GetParam() * 1ms);
  set("40");
  run_with_echo(2s, GetParam() * 1ms);
  expect_silence(GetParam() * 1ms);
  EXPECT_EQ(states().back(), rig.state("VOL"));
}

INSTANTIATE_TEST_SUITE_P(, EchoingAfter, ::testing::Values(1, 20, 80));

TEST_F(Echoing, UndoesNoPowerOffFromElsewhere) {
  command = "POW";
  set("ON");
  run_with_echo(3s);
  site("tv").forget();
  set("OFF");
  run_with_echo(10s);
  EXPECT_THAT(site("tv").writes(), ElementsAre("POW=0"));
  EXPECT_EQ(states().back(), "OFF");
}

TEST_F(Echoing, IsOverOnceAStateIsNotSentBack) {
  set("20");
  run_with_echo(3s);
  set("21");
  run_for(2s);
  EXPECT_THAT(problems(), IsEmpty());
}

TEST_F(Echoing, IsNotASliderThatGoesToAndFro) {
  for (int step = 0; step < 300; ++step) {
    set(std::to_string(20 + std::abs(step % 8 - 4)));
    run_for(30ms);
  }
  expect_all_served(300);
  EXPECT_EQ(states().back(), rig.state("VOL"));
}

TEST_F(Echoing, IsNotAClientThatRepeatsAValueAtAnyPace) {
  std::size_t sent = 0;
  for (const auto pause : {30ms, 200ms, 900ms}) {
    for (int step = 0; step < 100; ++step, ++sent) {
      set("20");
      run_for(pause);
    }
  }
  expect_all_served(sent);
}

TEST_F(Echoing, IsNotAScriptThatWaitsForEachResult) {
  for (std::size_t step = 0; step < 500; ++step) {
    site("tv").station.faults.glitches = {{.kind = simulator::Glitch::Kind::late_reply,
                                           .code = "VOL",
                                           .every = 1,
                                           .delay = step / 125 % 2 == 0 ? 0ms : 150ms}};
    set(step < 250 || step % 2 == 0 ? "20" : "40");
    ASSERT_TRUE(run_until([&] { return broker.history["planar/tv/result"].size() > step; }));
  }
  expect_all_served(500);
}

TEST_F(Echoing, IsNotAScriptThatWaitsForEachStateAndThenSetsTheOtherValue) {
  for (int step = 0; step < 500; ++step) {
    const auto* value = step % 2 == 0 ? "20" : "40";
    set(value);
    ASSERT_TRUE(run_until([&] { return states().back() == value; }));
  }
  expect_all_served(500);
}

}  // namespace
}  // namespace planar::testing
