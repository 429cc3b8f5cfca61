// Schedules, overrides and baselines for settings that `states` leaves out.
#include "tests/automation/building.hpp"

namespace planar::testing {
namespace {

class WithFewerStates : public ::testing::Test, public Building {
 protected:
  WithFewerStates() {
    install("tv");
    configure(R"(
displays: [{id: tv, address: tv, states: everyday, baseline: standard}]
scenes: {day: {CON: 60}, loud: {CON: 90}, standard: {LED: OFF}}
schedules: {hours: {for: tv, times: [{at: "07:00", scene: day, until: "08:00"}]}})");
  }
};

TEST_F(WithFewerStates, AnOldReadingDoesNotHideWhatIsOwed) {
  run_until("07:30");
  ASSERT_EQ(shows("CON"), "CON=60");
  run_until("06:30");
  change("CON", "80");
  site().plugged_in = false;
  run_until("07:30");
  EXPECT_THAT(audit(), ElementsAre("CON null>60 schedule"));
  run_until("08:30");
  EXPECT_THAT(gateway->events, Contains(::testing::AllOf(HasSubstr("schedule"), HasSubstr("expired"))));
}

TEST_F(WithFewerStates, AnOverrideKeepsASettingAndPutsBackWhatItFound) {
  run_until("07:30");
  change("CON", "70");
  EXPECT_EQ(set(R"({"OVERRIDE":"loud"})"), "ok OVERRIDE=loud CON=90");
  change("CON", "10");
  run_for(5s);
  EXPECT_EQ(shows("CON"), "CON=90");
  EXPECT_THAT(audit(), IsEmpty());
  set(R"({"OVERRIDE":"RELEASE"})");
  EXPECT_EQ(shows("CON"), "CON=70");
}

TEST_F(WithFewerStates, ABaselineIsStillAudited) {
  EXPECT_EQ(shows("LED"), "LED=OFF");
  change("LED", "ON");
  run_for(6min);
  EXPECT_THAT(audit(), ElementsAre("LED ON>OFF baseline"));
}

}  // namespace
}  // namespace planar::testing
