#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

using Polling = OneDisplay;

TEST_F(Polling, ReadsEverythingOnConnectingAndOnlyThenSaysOnline) {
  configure({display()});
  ASSERT_TRUE(run_until([&] { return is_online(); }));
  for (const auto& command : fleet.find("tv")->profile().commands) {
    EXPECT_EQ(state(command.code) != "unread", command.readable) << command.code;
  }
  EXPECT_EQ(fleet.find("tv")->identity(),
            (driver::Identity{"EP6524K", "ep24k", "SIM0000000001", "V1.0", "02:08:07:0d:ff:01", true}));
  EXPECT_THAT(site.writes(), IsEmpty());
}

TEST_F(Polling, SeesAChangeWithinOnePollAndPublishesNothingElse) {
  start();
  for (int round = 1; round <= 3; ++round) {
    change("VOL", round);
    EXPECT_TRUE(state_becomes("VOL", std::to_string(round), 2s + 50ms));
    change("TOC", round % 2);
    EXPECT_TRUE(state_becomes("TOC", round % 2 == 1 ? "OPS" : "Auto", 5min + 1s));
  }
  EXPECT_THAT(published["VOL"], ElementsAre("30", "1", "2", "3"));
  EXPECT_THAT(published["BRI"], ElementsAre("70"));
  EXPECT_THAT(published["POW"], ElementsAre("ON"));
}

TEST_F(Polling, ACommandWaitsForAtMostOneExchange) {
  configure({display()});
  run_for(100ms);
  for (int i = 0; i < 300; ++i) {
    run_for(i * 1ms);
    const auto asked = now;
    EXPECT_TRUE(set("BRI", std::to_string(i % 100)).ok());
    EXPECT_LE(now - asked, 20ms);
  }
}

TEST_F(Polling, NeverStarves) {
  start();
  change("MUT", 1);
  for (int i = 0; i < 400; ++i) {
    submit({Verb::set_all, {{"BRI", "1"}}});
    run_for(7ms);
  }
  EXPECT_GT(fleet.requests_waiting(), 0U);
  EXPECT_EQ(state("MUT"), "ON");
}

TEST_F(Polling, ReadsAgainWhatAWriteMayHaveChanged) {
  start(unguarded());
  set("SCM", "Vivid");
  EXPECT_TRUE(state_becomes("CON", "70", 1s));
  for (const auto& [command, value] :
       driver::Pairs{{"MIN", "OPS"}, {"COT", "User"}, {"RCU", "ENTER"}, {"PRC", "Preset 1"}}) {
    change("USR", held("USR") + 1);
    set(command, value);
    EXPECT_TRUE(state_becomes("USR", std::to_string(held("USR")), 2s)) << command;
  }
  set("ALL", "PRESS");
  EXPECT_TRUE(state_becomes("USR", "50", 10s));
  EXPECT_THAT(published[""], ElementsAre("online"));
}

TEST_F(Polling, ReadsAgainWhenTheInputIsChangedAtTheDisplay) {
  start();
  change("MIN", 14);
  change("BRI", 5);
  EXPECT_TRUE(state_becomes("BRI", "5", 3s));
}

TEST_F(Polling, WhatTheFirmwareLacksLeavesThePollAndIsTriedRarely) {
  faults.lacks = {"MUT", "IPC", "GMT", "AEF"};
  start();
  run_for(6min);
  site.forget();
  run_for(30min);
  for (const auto& code : faults.lacks) EXPECT_EQ(site.count(code), 0) << code;
  EXPECT_THAT(published[""], ElementsAre("online"));
  EXPECT_EQ(log.count("MUT is not answered"), 1);
  EXPECT_EQ(state("MON_TIMER"), "OFF");
  EXPECT_TRUE(carry_out({}).ok());

  faults.lacks.clear();
  EXPECT_EQ(summary(get("GMT")), "ok GMT=Native");
  EXPECT_TRUE(state_becomes("MUT", "OFF", 1h));
}

TEST_F(Polling, AValueOutsideTheTableIsNoneAndLoggedOnce) {
  start();
  for (const int byte : {99, 9, 99}) {
    change("MIN", byte);
    run_for(10s);
  }
  EXPECT_THAT(published["MIN"], ElementsAre("HDMI1", "None", "HDMI1", "None"));
  EXPECT_EQ(log.count("MIN reads as [63]"), 1);
}

TEST_F(Polling, OfSeveralExchangesEndsThoughRequestsKeepComing) {
  site.station.set_baud(19200, now);
  auto settings = display();
  settings.full_poll = 20s;
  start(settings);
  change("FD4", 9);
  for (const auto end = now + 45s; now < end; run_for(15ms)) set("BRI", "10");
  EXPECT_EQ(state("DNS"), "0.0.0.9");
}

TEST_F(Polling, ThatGaveWayToAWriteOfItsOwnPartsStartsAfresh) {
  start(unguarded());
  ASSERT_TRUE(run_until([&] { return site.count("IP2") > 0; }, 6min));
  EXPECT_TRUE(set("IP", "192.0.2.21").ok());
  run_for(5s);
  EXPECT_THAT(published["IP"], ElementsAre("0.0.0.0", "192.0.2.21"));
  EXPECT_THAT(published["IP1"], ElementsAre("0", "192"));
}

TEST_F(Polling, OfEverythingTakesTurnsInALargeFleetAndRequestsDoNotWait) {
  environment.read_permits.most_at_once = 1;
  driver::ReadPermit of_a_third(environment.read_permits, [] {});
  of_a_third.ask(driver::Purpose::rest, now);
  install("EP6524K", {}, "other:23");
  configure({display(), display("other", "other:23")});
  run_for(10s);
  EXPECT_THAT(site.sent, IsEmpty());
  EXPECT_EQ(summary(set("VOL", "5")), "ok VOL=5");
  run_for(10s);
  EXPECT_EQ(state("MUT") + ' ' + state("FD4"), "OFF unread");
  site.forget();
  run_for(32s);
  EXPECT_EQ(site.count("VOL"), 4) << "a quarter of the usual rate";

  of_a_third.give_back();
  run_for(5s);
  EXPECT_EQ(state("FD4") + state("FD4", "other"), "00");
  EXPECT_EQ(environment.read_permits.in_use(), 0);
}

TEST_F(Polling, AKeyThatComesFirstIsNotLostToSlowFirmware) {
  faults.needs_gap = 150ms;
  configure({display()});
  EXPECT_EQ(summary(set("RCU", "MENU")), "ok RCU=MENU");
}

TEST_F(Polling, TheGapWidensForSlowFirmwareAndNarrowsAgain) {
  faults.needs_gap = 150ms;
  start();
  run_for(1min);
  EXPECT_EQ(state("FD4"), "0");
  EXPECT_EQ(log.count("not answered"), 0);
  for (int i = 0; i < 200; ++i) EXPECT_TRUE(set("RCU", "UP").ok()) << i;
  EXPECT_EQ(site.panel().presses(), 200U);
  EXPECT_THAT(published[""], ElementsAre("online"));

  faults.needs_gap = {};
  run_for(1h);
  const auto asked = now;
  carry_out({});
  EXPECT_LT(now - asked, 1500ms);
}

}  // namespace
}  // namespace planar::testing
