#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

using Requests = OneDisplay;

TEST_F(Requests, AConfirmedWriteIsOneFrameWithNoReadBack) {
  start();
  EXPECT_EQ(summary(set("BRI", "80")), "ok BRI=80");
  EXPECT_EQ(summary(set("BRI", "80")), "ok BRI=80");
  run_for(1s);
  EXPECT_EQ(site.count("BRI=80"), 2);
  EXPECT_EQ(site.count("BRI"), 0);
  EXPECT_THAT(published["BRI"], ElementsAre("70", "80", "80"));
}

TEST_F(Requests, BadOnesPutNothingOnTheWire) {
  start();
  EXPECT_EQ(summary(set("BRI", "101")), "invalid_value:BRI");
  EXPECT_EQ(summary(set("FST", "Low")), "unknown_command:FST");
  EXPECT_EQ(summary(set("SER", "1")), "read_only:SER");
  EXPECT_EQ(summary(set("CLOCK_DRIFT", "1")), "read_only:CLOCK_DRIFT");
  EXPECT_EQ(summary(get("RCU")), "write_only:RCU");
  EXPECT_EQ(summary(set("ALL", "PRESS")), "guarded:ALL");
  EXPECT_EQ(summary(set("IP", "192.0.2.1")), "guarded:IP");
  EXPECT_EQ(summary(set_all({{"POW", "ON"}, {"VOL", "5"}, {"MIN", "DVI"}})), "invalid_value:MIN");
  EXPECT_THAT(set("BRIT", "1").errors[0].message, HasSubstr("the nearest is BRI"));
  EXPECT_THAT(site.sent, IsEmpty());
  EXPECT_EQ(summary(get("NWE")), "ok NWE=ON");
}

TEST_F(Requests, AJsonSetGoesInTheOrderThatSticks) {
  start();
  set_all({{"POW", "OFF"},
           {"CON", "9"},
           {"TMS", "Workday"},
           {"COT", "User"},
           {"BRI", "8"},
           {"SCM", "Game"},
           {"MIN", "OPS"}});
  EXPECT_THAT(site.writes(), ElementsAre("MIN=14", "SCM=2", "COT=0", "TMS=1", "CON=9", "BRI=8", "POW=0"));
  EXPECT_EQ(held("CON"), 9);
}

TEST_F(Requests, ARefusalIsReadAgainAndSparesTheOtherEntries) {
  start();
  faults.refuses = {"MIN"};
  const auto result = set_all({{"POW", "ON"}, {"MIN", "OPS"}, {"VOL", "20"}});
  EXPECT_EQ(summary(result), "POW=ON VOL=20 refused:MIN");
  EXPECT_EQ(result.errors[0].message, "asked for OPS, and the display kept HDMI1");
  EXPECT_EQ(site.count("MIN=14"), 1);
  EXPECT_THAT(published["MIN"], ElementsAre("HDMI1", "HDMI1"));
}

TEST_F(Requests, StepsStartFromAFreshReadAndStopAtTheEnds) {
  start();
  change("BRI", 40);
  EXPECT_EQ(summary(set("BRI", "UP 5")), "ok BRI=45");
  EXPECT_EQ(summary(set("BRI", "DOWN 99")), "ok BRI=0");
  EXPECT_EQ(summary(set("BAS", "UP 20")), "ok BAS=6");
  change("KLC", 1);
  EXPECT_EQ(summary(set("KLC", "TOGGLE")), "ok KLC=OFF");
  change("BRI", 200);
  EXPECT_EQ(summary(set("BRI", "UP")), "invalid_value:BRI");
}

TEST_F(Requests, ARetryNeverStepsTwice) {
  start();
  on_next_write("VOL", Glitch::drop_reply);
  on_next_write("MUT", Glitch::drop_reply);
  EXPECT_EQ(summary(set_all({{"VOL", "UP"}, {"MUT", "TOGGLE"}})), "ok VOL=31 MUT=ON");
  EXPECT_THAT(site.writes(), ElementsAre("VOL=31", "VOL=31", "MUT=1", "MUT=1"));
}

TEST_F(Requests, KeysAndActionsAreNeverRetried) {
  start();
  for (const auto glitch : {Glitch::drop_reply, Glitch::late_reply, Glitch::cut_reply, Glitch::hang_up}) {
    const auto before = site.panel().presses();
    on_next_write("RCU", glitch);
    on_next_write("ADJ", glitch);
    EXPECT_EQ(summary(set("RCU", "MENU")), "timeout:RCU");
    EXPECT_EQ(summary(set("ADJ", "PRESS")), "timeout:ADJ");
    run_for(10s);
    EXPECT_EQ(site.panel().presses(), before + 2);
  }
}

TEST_F(Requests, RetriesAreBounded) {
  start();
  faults.lacks = {"BRI"};
  EXPECT_EQ(summary(set("BRI", "5")), "timeout:BRI");
  EXPECT_EQ(summary(get("BRI")), "timeout:BRI");
  run_for(1min);
  EXPECT_EQ(site.count("BRI=5"), 3);
  EXPECT_THAT(published[""], ElementsAre("online"));
}

TEST_F(Requests, AGetOfEverythingReportsEachReadableCommand) {
  start();
  change("HUE", 7);
  published.clear();
  const auto result = carry_out({});
  EXPECT_TRUE(result.ok());
  EXPECT_EQ(result.values.size(), 136U - 7 + 27);
  EXPECT_THAT(summary(result), HasSubstr(" HUE=7 "));
  EXPECT_EQ(published.size(), result.values.size());
}

TEST_F(Requests, AGetOfEverythingSaysWhatWentUnanswered) {
  start();
  faults.lacks = {"HUE"};
  const auto result = carry_out({});
  EXPECT_THAT(summary(result), ::testing::EndsWith(" timeout:HUE"));
  EXPECT_EQ(result.errors.size(), 1U);
}

TEST_F(Requests, ASlidersFloodEndsOnItsLastValueWithinTwoSeconds) {
  site.station.set_baud(9600, now);
  start();
  std::vector<Results> results;
  for (int i = 1; i <= 1000; ++i) {
    results.push_back(submit(set_request("VOL", std::to_string(i % 97))));
    run_for(1ms);
  }
  run_for(100ms);
  EXPECT_EQ(held("VOL"), 1000 % 97);
  std::map<std::string, int> outcomes;
  for (const auto& result : results) {
    ASSERT_EQ(result->size(), 1U);
    ++outcomes[result->front().ok() ? "ok" : summary(result->front())];
  }
  EXPECT_EQ(outcomes.size(), 2U);
  EXPECT_GT(outcomes["superseded:VOL"], 900);
}

TEST_F(Requests, NothingMergesWithOrPastWhatDependsOnOrder) {
  start();
  for (const auto& barrier : {set_request("VOL", "UP"), set_request("RCU", "MENU"), set_request("AEN", "1"),
                              set_request("POW", "ON"), driver::Request{Verb::set_all, {{"BRI", "1"}}},
                              driver::Request{Verb::get, {{"VOL"}}}}) {
    submit(set_request("HUE", "1"));
    const std::vector results{submit(set_request("VOL", "1")), submit(barrier),
                              submit(set_request("VOL", "9"))};
    run_for(1s);
    for (const auto& result : results) EXPECT_TRUE(result->at(0).ok()) << summary(result->at(0));
  }
  submit(set_request("HUE", "1"));
  const auto first = submit(set_request("VOL", "1"));
  submit(set_request("BRI", "1"));
  submit({Verb::get, {{"CON"}}});
  submit(set_request("VOL", "2"));
  EXPECT_EQ(summary(first->at(0)), "superseded:VOL");
}

TEST_F(Requests, TheQueueIsBoundedInLengthAndTime) {
  auto settings = display();
  settings.gap = 1s;
  start(settings);
  std::vector<Results> results(300);
  for (auto& result : results) result = submit(set_request("RCU", "UP"));
  run_for(40s);
  std::map<std::string, std::size_t> outcomes;
  for (const auto& result : results) ++outcomes[summary(result->at(0))];
  EXPECT_EQ(outcomes["ok RCU=UP"], site.panel().presses());
  EXPECT_EQ(outcomes["ok RCU=UP"] + outcomes["expired:RCU"] + outcomes["busy:RCU"], 300U);
  EXPECT_THAT(outcomes["busy:RCU"], ::testing::AnyOf(43U, 44U));
}

TEST_F(Requests, StoppingCancelsWhatIsUnderWayAndWhatWaits) {
  start();
  const auto under_way = submit({Verb::set_all, {{"VOL", "1"}, {"BRI", "1"}}});
  const auto waiting = submit(set_request("CON", "1"));
  state_becomes("VOL", "1", 1s);
  fleet.stop(now);
  EXPECT_EQ(summary(under_way->at(0)), "VOL=1 cancelled:");
  EXPECT_EQ(summary(waiting->at(0)), "cancelled:CON");
  EXPECT_EQ(summary(set("CON", "2")), "cancelled:CON");
}

TEST_F(Requests, AnInputGoesByEitherNameAndItsStateByItsOwn) {
  auto settings = display();
  settings.input_names = {{"HDMI2", "Signage player"}};
  settings.trailing_cr = true;
  start(settings);
  EXPECT_EQ(summary(set("MIN", "signage Player")), "ok MIN=HDMI2");
  EXPECT_EQ(protocol::hex(site.sent.back().bytes), "07 01 02 4D 49 4E 0A 08 0D");
}

}  // namespace
}  // namespace planar::testing
