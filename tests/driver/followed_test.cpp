// What is read from a display whose `states` leaves commands out.
#include <gtest/gtest.h>

#include "tests/harness/cpp/fake_fleet.hpp"

namespace planar::testing {
namespace {

class EverydayReads : public ::testing::Test, public FakeFleet {
 protected:
  void start_everyday() {
    auto settings = display();
    settings.states.is_all = false;
    start(settings);
  }
  void look() {
    fleet.read_the_rest("tv", now);
    run_for(5s);
  }

  Site& tv = install("EP6524K");
};

TEST_F(EverydayReads, AreAllThatIsMadeWithoutAStore) {
  start_everyday();
  EXPECT_LE(tv.sent.size(), 25);
  EXPECT_EQ(summary(set("MIN", "HDMI2")), "ok MIN=HDMI2");
  run_for(2h);
  EXPECT_EQ(tv.count("CON"), 0);
  EXPECT_GE(tv.count("BRI"), 24);
}

TEST_F(EverydayReads, AreJoinedByTheRestOnceADayForTheStore) {
  environment.storage = driver::Storage::working;
  start_everyday();
  run_for(4min);
  EXPECT_EQ(tv.count("CON"), 0);
  run_for(1h);
  for (const auto& command : fleet.find("tv")->profile().commands)
    EXPECT_EQ(state(command.code) != "unread", command.readable) << command.code;
  run_for(22h);
  EXPECT_EQ(tv.count("CON"), 1);
  run_for(3h);
  EXPECT_EQ(tv.count("CON"), 2);
}

TEST_F(EverydayReads, LeaveADisplayThatIsOffAloneAndCatchUpOnceItIsOn) {
  environment.storage = driver::Storage::working;
  start_everyday();
  set("POW", "OFF");
  run_for(2h);
  EXPECT_EQ(tv.count("CON"), 0);
  set("POW", "ON");
  run_for(5min);
  EXPECT_EQ(tv.count("CON"), 1);
}

TEST_F(EverydayReads, AreJoinedByTheRestForWhoeverLooksIfThatMayHaveChanged) {
  start_everyday();
  look();
  EXPECT_EQ(state("CON"), "50");
  look();
  EXPECT_EQ(tv.count("CON"), 1);

  set("SCM", "Vivid");
  look();
  EXPECT_EQ(tv.count("CON"), 2);
  run_for(5min);
  look();
  EXPECT_EQ(tv.count("CON"), 3);
}

}  // namespace
}  // namespace planar::testing
