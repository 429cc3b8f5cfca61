#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

using Identification = OneDisplay;

TEST_F(Identification, FallsBackOnCommandsThatOnlyOneFamilyHas) {
  for (const auto& [model, family, menu] :
       {std::tuple{"EP6504K", "ep04k", "RCU=0"}, {"EP6524K", "ep24k", "RCU=14"}}) {
    for (const auto* fault : {"model-name=UHD 65", "model-name=", "lack=MNA"}) {
      swap_for(model);
      faults = {};
      ASSERT_TRUE(switch_on(faults, fault));
      configure({});
      site.forget();
      configure({display()});
      EXPECT_EQ(summary(set("RCU", "MENU")), "ok RCU=MENU") << fault;
      EXPECT_THAT(site.writes(), ElementsAre(menu));
      EXPECT_EQ(fleet.find("tv")->identity().family, family);
    }
  }
}

TEST_F(Identification, WritesNothingButPowerUntilTheFamilyIsKnown) {
  faults.model_name = "Other";
  for (const auto* read : protocol::reads_only_of("ep24k")) faults.lacks.insert(read->code);
  start();
  EXPECT_EQ(summary(set("RCU", "MENU")), "unidentified:RCU");
  run_for(5min);
  EXPECT_EQ(summary(set("POW", "OFF")), "ok POW=OFF");
  EXPECT_THAT(site.writes(), ElementsAre("POW=0"));
  EXPECT_EQ(log.count("set its `model`"), 1);
}

TEST_F(Identification, TheConfiguredModelWinsAndAContradictionIsLogged) {
  auto settings = display();
  settings.model = "EP5804K";
  settings.profile = protocol::find_model(settings.model)->profile;
  start(settings);
  EXPECT_EQ(fleet.find("tv")->identity().family, "ep04k");
  EXPECT_EQ(log.count("says that it is an EP6524K"), 1);
}

TEST_F(Identification, TheConfiguredModelGivesWayToASuccessorOfTheOtherFamily) {
  auto settings = display();
  settings.model = "EP5024K";
  settings.profile = protocol::find_model(settings.model)->profile;
  start(settings);
  int number = 1;
  for (const auto& [successor, taken_for, menu] :
       {std::tuple{"EP6504K", "EP6504K", "RCU=0"}, {"EPX100", "EP5024K", "RCU=14"}}) {
    site.hang_up = true;
    run_for(1ms);
    swap_for(successor, {.number = ++number});
    site.forget();
    EXPECT_EQ(summary(set("RCU", "MENU")), "ok RCU=MENU");
    run_for(10s);
    EXPECT_THAT(site.writes(), ElementsAre(menu));
    EXPECT_EQ(fleet.find("tv")->identity().model, taken_for);
  }
  EXPECT_EQ(log.count("the EP5024K was replaced by an EP6504K"), 1);
}

TEST_F(Identification, ASwappedDisplayIsIdentifiedBeforeAnyKeyIsPressed) {
  for (const bool named : {true, false}) {
    if (!named) faults.model_name = "UHD";
    swap_for("EP6524K");
    configure({});
    start();
    run_for(10s);
    site.hang_up = true;
    run_for(1ms);
    swap_for("EP6504K", {.number = 2});
    EXPECT_EQ(summary(set("RCU", "MENU")), "ok RCU=MENU");
    EXPECT_THAT(site.writes(), ElementsAre("RCU=0"));
    run_for(10s);
    EXPECT_EQ(fleet.find("tv")->identity(),
              (driver::Identity{named ? "EP6504K" : "UHD", "ep04k", "SIM0000000002", "V1.0", "", true}));
  }
}

TEST_F(Identification, AWriteIsNotRetriedOnTheDisplayThatTookItsPlace) {
  start();
  on_next_write("USR", Glitch::hang_up);
  const auto result =
      submit({Verb::set_all, {{"USR", "10"}, {"RCU", "MUTE"}, {"MON_ON", "7:00"}, {"CLOCK", "NOW"}}});
  run_until([&] { return held("USR") == 10; });
  swap_for("EP6504K");
  run_for(10s);
  EXPECT_EQ(summary(result->at(0)), "timeout:USR offline:RCU offline:MON_ON offline:CLOCK");
  EXPECT_THAT(site.writes(), ElementsAre("USR=10"));
}

TEST_F(Identification, ASwapThatBreaksNoLinkIsFoundByThePoll) {
  start();
  swap_for("EP5024K", {.number = 2});
  EXPECT_TRUE(run_until([&] { return fleet.find("tv")->identity().model == "EP5024K"; }, 6min));
}

TEST_F(Identification, AMereReconnectCostsNoTimeOut) {
  faults.model_name = "UHD";
  start();
  run_for(10s);
  const auto timeouts = environment.statistics.timeouts;
  site.hang_up = true;
  run_for(10s);
  EXPECT_TRUE(set("VOL", "1").ok());
  EXPECT_EQ(environment.statistics.timeouts, timeouts);
}

TEST_F(Identification, WhatIsRecalledNamesTheDisplayButIsNotTrustedForWrites) {
  swap_for("EP6504K", {.on = false});
  start();
  const driver::Identity earlier{"EP6524K", "ep24k", "A", "B", "C"};
  fleet.recall("tv", earlier);
  EXPECT_EQ(fleet.find("tv")->identity(), earlier);
  set_all({{"POW", "ON"}, {"RCU", "MENU"}});
  EXPECT_THAT(site.writes(), ElementsAre("POW=1", "RCU=0"));
}

}  // namespace
}  // namespace planar::testing
