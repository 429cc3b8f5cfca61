#include "tests/automation/building.hpp"

namespace planar::testing {
namespace {

using ABaseline = OneSign;

TEST_F(ABaseline, IsWrittenOnceWhenTheDisplayIsOnAndThenOnlyAudited) {
  change("POW", "OFF");
  change("LED", "ON");
  start(", baseline: [standard, blackout]");
  run_for(1h);
  EXPECT_THAT(writes(), IsEmpty());
  EXPECT_THAT(audit(), Contains("LED null>OFF baseline"));
  change("POW", "ON");
  run_for(1min);
  EXPECT_THAT(writes(), UnorderedElementsAre("LED=0", HasSubstr("EH1="), "BRI=55", "VOL=0"));
  EXPECT_THAT(gateway->events, Contains("baseline (standard): LED ON>OFF"));
  EXPECT_THAT(audit(), IsEmpty());

  change("LED", "ON");
  crash();
  restart();
  run_for(2h);
  EXPECT_THAT(writes(), IsEmpty());
  EXPECT_THAT(audit(), ElementsAre("LED ON>OFF baseline"));
  EXPECT_EQ(programme().differences_from_baseline, 1U);
  EXPECT_EQ(gateway->problems(), "");
}

TEST_F(ABaseline, WritesWhatAnEditChangedWithoutRebuildingTheDisplay) {
  start(", baseline: standard");
  change("LED", "ON");
  writes();
  start(", baseline: [standard, evening]");
  EXPECT_THAT(writes(), ElementsAre("BRI=40"));
  EXPECT_EQ(site().connections, 1);
}

TEST_F(ABaseline, IsWrittenWholeToAUnitThatReplacesAnother) {
  start(", baseline: standard");
  writes();
  swap("tv", "EP6504K", {.number = 2});
  EXPECT_THAT(writes(), UnorderedElementsAre("LED=0", HasSubstr("EDH="), "BRI=55"));
  crash();
  swap("tv", "EP6504K", {.number = 3});
  restart();
  EXPECT_EQ(shows("BRI"), "BRI=55");
}

TEST_F(ABaseline, LeavesAloneWhatIsScheduledHeldOrJustAskedFor) {
  change("POW", "OFF");
  start(", baseline: [standard, loud], hold: {LED: ON}", R"([{at: "07:00", scene: evening}])");
  set(R"({"POW":"ON","VOL":3})");
  run_for(1min);
  EXPECT_EQ(shows("LED BRI VOL EH1"), "LED=ON BRI=70 VOL=3 EH1=1080p");
  run_until("08:00");
  EXPECT_THAT(audit(), ElementsAre("VOL 3>90 baseline"));
}

TEST_F(ABaseline, WaitsForAnOverride) {
  start();
  set(R"({"OVERRIDE":"loud"})");
  start(", baseline: standard");
  EXPECT_EQ(shows("LED BRI"), "LED=OFF BRI=100");
  set(R"({"OVERRIDE":"RELEASE"})");
  EXPECT_EQ(shows("VOL BRI"), "VOL=30 BRI=55");
}

TEST_F(ABaseline, IsNeverWrittenWithoutAWorkingStore) {
  for (const auto state : {Disk::none, Disk::failed}) {
    crash();
    disk = state;
    start(", baseline: evening");
    EXPECT_THAT(writes(), IsEmpty());
    EXPECT_THAT(audit(), ElementsAre("BRI 70>40 baseline"));
  }
  let_disk(Disk::working);
  run_for(1s);
  EXPECT_THAT(writes(), ElementsAre("BRI=40"));
}

TEST_F(ABaseline, ThatIsRefusedIsAProblemAndIsNotTriedAgain) {
  site().station.faults.refuses = {"BRI"};
  start(", baseline: evening");
  run_for(1h);
  EXPECT_THAT(writes(), ElementsAre("BRI=40"));
  EXPECT_THAT(gateway->problems(), HasSubstr("Brightness can't be set to 40 for the baseline evening"));
}

}  // namespace
}  // namespace planar::testing
