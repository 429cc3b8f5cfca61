// The small classes that do no I/O, and are told of events and the time by their callers.
#include <gmock/gmock.h>

#include "protocol/support/fault_log.hpp"
#include "protocol/wire/baud_and_id_search.hpp"
#include "protocol/wire/pacer.hpp"
#include "protocol/wire/reply_ledger.hpp"
#include "tests/harness/cpp/log_capture.hpp"

namespace planar::protocol {
namespace {

constexpr Time t0 = Time{} + 1h;

TEST(ReplyLedger, OnlyAReplyToAnotherCommandSettlesALateOne) {
  ReplyLedger ledger;
  ledger.unanswered("VOL");
  ledger.unanswered("POW");
  ledger.unanswered("MIN");
  ledger.answered("POW", t0);
  EXPECT_FALSE(ledger.may_be_late("VOL"));
  EXPECT_TRUE(ledger.may_be_late("POW")) << "that reply may have been the late one";
  EXPECT_TRUE(ledger.may_be_late("MIN"));
  ledger.answered("BRI", t0);
  EXPECT_FALSE(ledger.may_be_late("POW") || ledger.may_be_late("MIN"));
  EXPECT_TRUE(ledger.may_be_doubled("BRI", t0 + 100ms));
  EXPECT_FALSE(ledger.may_be_doubled("BRI", t0 + 1s));
}

TEST(Pacer, WidensUpTo200MillisecondsAndNarrowsAgain) {
  Pacer pacer;
  for (const auto expected : {50ms, 100ms, 200ms, 200ms}) {
    pacer.lost(0ms);
    EXPECT_EQ(pacer.gap(), expected);
  }
  for (int i = 0; i < 20; ++i) pacer.answered(pacer.gap());
  EXPECT_EQ(pacer.gap(), 100ms);
  EXPECT_EQ(pacer.proven_gap(), 200ms);
  for (int i = 0; i < 60; ++i) pacer.answered(pacer.gap());
  EXPECT_EQ(pacer.proven_gap(), 0ms);
}

TEST(Pacer, ALossThatAPauseDoesNotCureWidensNothing) {
  Pacer pacer;
  pacer.lost(0ms);
  pacer.answered(pacer.gap());
  pacer.lost(200ms);
  EXPECT_EQ(pacer.gap(), 0ms);
}

TEST(BaudAndIdSearch, GivesEveryCandidateTheFullTimeInTurn) {
  BaudAndIdSearch search({19200, 9600}, {1, 0});
  std::set<std::pair<int, int>> patient;
  for (int i = 0; i < 12; ++i, search.missed()) {
    if (search.time_to_wait(2s) == 2s)
      patient.emplace(search.candidate().baud, search.candidate().monitor_id);
  }
  EXPECT_EQ(patient.size(), 4U);
}

TEST(FaultLog, LogsAFaultAsItStartsAndEnds) {
  const testing::LogCapture capture;
  log::FaultLog fault;
  fault.recovered("never down");
  for (int i = 0; i < 100; ++i) fault.failed("down\nforged", t0 + i * 1s);
  fault.recovered("up");
  fault.recovered("up");
  EXPECT_THAT(capture.lines, ::testing::ElementsAre("down\uFFFDforged", "up"));
}

TEST(FaultLog, FallsQuietWhileAFaultFlapsButTellsOfOneThatStays) {
  const testing::LogCapture capture;
  log::FaultLog fault;
  for (int i = 0; i < 1000; ++i) {
    fault.failed("down", t0 + i * 1s);
    fault.recovered("up");
  }
  EXPECT_EQ(capture.count("down"), 5);
  fault.failed("down", t0 + 1000s);
  fault.failed("down", t0 + 1070s);
  EXPECT_EQ(capture.count("down"), 6);
}

TEST(Pacer, AtAPauseThatHasWorkedOnlyARunOfLossesWidens) {
  Pacer pacer;
  const auto lose_and_recover = [&](bool after_write) {
    pacer.lost(0ms, after_write);
    pacer.answered(0ms);
    pacer.answered(Pacer::widest);
  };
  for (const bool after_write : {false, false, true}) pacer.answered(0ms, after_write);
  for (int i = 0; i < 100; ++i) {
    lose_and_recover(false);
    EXPECT_EQ(pacer.proven_gap(), Pacer::widest);
    pacer.answered(0ms);
    EXPECT_EQ(pacer.proven_gap(), 0ms);
  }
  // The reads in between don't hide firmware that is slow only after a write.
  for (const auto expected : {0ms, 0ms, 50ms}) {
    lose_and_recover(true);
    pacer.answered(0ms);
    EXPECT_EQ(pacer.gap(), expected);
  }
}

}  // namespace
}  // namespace planar::protocol
