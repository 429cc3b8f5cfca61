#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

class LookAlikes : public OneDisplay {
 protected:
  // It answers only the first `count` of the reads that no other family has, or with `from_the_end` the last.
  void answer_only(std::string_view family, std::size_t count, bool from_the_end = false) {
    const auto reads = protocol::reads_only_of(family);
    faults.lacks.clear();
    for (const auto* read : from_the_end ? reads.first(reads.size() - count) : reads.subspan(count))
      faults.lacks.insert(read->code);
  }
  std::optional<bool> confirmed() const { return fleet.find("tv")->identity().confirmed; }
};

TEST_F(LookAlikes, GetNoKeyAndNoSchemeButAllElse) {
  for (const auto& [model, family, name, answers] : {std::tuple{"EP6524K", "ep24k", "SUHD551-L", 10U},
                                                     {"EP6524K", "ep24k", "", 4U},
                                                     {"EP6504K", "ep04k", "AVF", 3U}}) {
    configure({});
    log.lines.clear();
    swap_for(model);
    faults.model_name = name;
    answer_only(family, answers);
    site.forget();
    configure({display()});
    EXPECT_EQ(summary(set("RCU", "DOWN")), "unidentified:RCU") << name;
    EXPECT_EQ(summary(set_all({{"SCM", "Game"}, {"MIN", "HDMI2"}, {"VOL", "5"}})),
              "MIN=HDMI2 VOL=5 unidentified:SCM");
    run_for(3h);
    EXPECT_THAT(site.writes(), ElementsAre("MIN=10", "VOL=5"));
    EXPECT_EQ(fleet.find("tv")->identity().family, family);
    EXPECT_EQ(confirmed(), false);
    EXPECT_EQ(log.count("labels may be wrong"), 1);
  }
}

TEST_F(LookAlikes, AreFoundOutByThePollsAlone) {
  faults.model_name = "SUHD551-L";
  answer_only("ep24k", 10);
  start();
  EXPECT_TRUE(run_until([&] { return confirmed() == false; }, 2min));
  const auto asked = now;
  EXPECT_THAT(set("RCU", "DOWN").errors.at(0).message, HasSubstr("set its `model`"));
  EXPECT_LT(now - asked, 5s);
}

TEST_F(LookAlikes, FourFifthsOfItsOwnReadsConfirmADisplayWithAnOddName) {
  faults.model_name = "UHD";
  for (const auto& [model, family, enough] :
       {std::tuple{"EP6524K", "ep24k", 17U}, {"EP6504K", "ep04k", 12U}}) {
    for (const bool from_the_end : {false, true}) {
      for (const auto answers : {enough, enough - 1}) {
        configure({});
        swap_for(model);
        answer_only(family, answers, from_the_end);
        configure({display()});
        EXPECT_EQ(set("RCU", "MENU").ok(), answers == enough) << model << answers << from_the_end;
        EXPECT_EQ(confirmed(), answers == enough);
      }
    }
  }
}

TEST_F(LookAlikes, ALossyLineDoesNotCostARealDisplayItsKeys) {
  faults.model_name = "UHD";
  faults.percent_lost = 10;
  start();
  EXPECT_TRUE(run_until([&] { return confirmed() == true; }, 5min));
  EXPECT_EQ(log.count("labels may be wrong"), 0);
}

TEST_F(LookAlikes, ARealDisplayThatLackedReadsForAWhileGetsItsKeysBack) {
  faults.model_name = "UHD";
  answer_only("ep24k", 10);
  start();
  run_for(2min);
  ASSERT_EQ(confirmed(), false);
  faults.lacks.clear();
  EXPECT_EQ(summary(set("RCU", "MENU")), "ok RCU=MENU");
  EXPECT_EQ(confirmed(), true);
}

TEST_F(LookAlikes, ALostReplyDoesNotStartTheCheckAgainButAnotherSerialNumberDoes) {
  faults.model_name = "UHD";
  start();
  on_next_read("POW", Glitch::drop_reply);
  run_for(5s);
  site.forget();
  EXPECT_TRUE(set("RCU", "MENU").ok());
  EXPECT_LT(site.sent.size(), 5U);

  site.hang_up = true;
  run_for(1ms);
  swap_for("EP6524K", {.number = 2});
  answer_only("ep24k", 10);
  EXPECT_EQ(summary(set("RCU", "DOWN")), "unidentified:RCU");
}

TEST_F(LookAlikes, OneThatTakesTheRealDisplaysPlaceGetsNoKey) {
  faults.model_name = "";
  start();
  EXPECT_TRUE(set("RCU", "MENU").ok());
  site.hang_up = true;
  run_for(1ms);
  answer_only("ep24k", 10);
  site.forget();
  EXPECT_EQ(summary(set("RCU", "DOWN")), "unidentified:RCU");
  EXPECT_THAT(site.writes(), IsEmpty());
}

TEST_F(LookAlikes, WhatAnEarlierRunConfirmedIsShownButNotTrusted) {
  swap_for("EP6524K", {.on = false});
  faults.model_name = "";
  answer_only("ep24k", 10);
  start();
  fleet.recall("tv", {.model = "EP6524K", .family = "ep24k", .confirmed = true});
  EXPECT_EQ(confirmed(), true);
  EXPECT_EQ(summary(set_all({{"POW", "ON"}, {"RCU", "DOWN"}})), "POW=ON unidentified:RCU");
}

using Messages = OneDisplay;

TEST_F(Messages, ABadValueWaitsForTheFamilyAndWritesNothing) {
  configure({display()});
  const auto result = set_all({{"POW", "OFF"}, {"MIN", "hdmi9"}});
  EXPECT_THAT(result.errors.at(0).message, ::testing::AllOf(HasSubstr("HDMI4"), Not(HasSubstr("DVI"))));
  EXPECT_THAT(site.writes(), IsEmpty());
}

TEST_F(Messages, WhileTheFamilyIsUnknownEachListIsLabelled) {
  swap_for("EP6524K", {.on = false});
  configure({display()});
  for (int asked = 0; asked < 2; ++asked) {
    const auto result = set("SHA", "100");
    EXPECT_EQ(summary(result), "invalid_value:SHA");
    EXPECT_THAT(result.errors.at(0).message,
                ::testing::ContainsRegex("not known yet. On an ep04k, .*0 to 24.* On an ep24k, .*0 to 10"));
  }
}

TEST_F(Messages, WhileTheModelIsUnknownNoneIsBlamed) {
  swap_for("EP6524K", {.on = false});
  configure({display()});
  const auto mixed = set_all({{"EDH", "1080p"}, {"EH1", "1080p"}}).errors.at(0);
  EXPECT_EQ(mixed.code, driver::ErrorCode::unknown_command);
  EXPECT_THAT(mixed.message,
              ::testing::AllOf(HasSubstr("model is not known yet"), Not(HasSubstr("this model"))));
  EXPECT_THAT(set("BIR", "1").errors.at(0).message, HasSubstr("of any model; the nearest is BRI,"));
}

TEST_F(Messages, SwappedLettersAreOneMistake) {
  start();
  for (const auto& [typed, meant] : driver::Pairs{{"BIR", "BRI"}, {"OVL", "VOL"}, {"VOLMUE", "VOL"}})
    EXPECT_THAT(set(typed, "1").errors.at(0).message, HasSubstr("the nearest is " + meant));
}

TEST_F(Messages, NamesServeAsCodesAndTheNearestOfEitherIsSuggested) {
  configure({display()});
  EXPECT_EQ(summary(set_all({{"POWER", "ON"}, {"PICTURE_BRIGHTNESS", "4"}})), "ok POW=ON BRL=4");
  EXPECT_EQ(summary(set_all({{"VOLUME", "1"}, {"VOL", "2"}})), "invalid_request:");
  EXPECT_EQ(summary(set("VOLUME", "loud")), "invalid_value:VOL");
  EXPECT_THAT(set("VOLUM", "1").errors.at(0).message, HasSubstr("the nearest is VOL (Volume),"));
  EXPECT_THAT(set("VOK", "1").errors.at(0).message, HasSubstr("the nearest is VOL,"));
}

}  // namespace
}  // namespace planar::testing
