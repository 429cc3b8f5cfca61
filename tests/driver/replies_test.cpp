// Dialects, and replies that come late, twice or not whole.
#include "tests/driver/driver_test.hpp"

namespace planar::testing {
namespace {

class Dialect : public OneDisplay, public ::testing::WithParamInterface<std::vector<const char*>> {};

TEST_P(Dialect, NeedsNoSetting) {
  for (const auto* fault : GetParam()) ASSERT_TRUE(switch_on(faults, fault));
  start();
  run_for(1min);
  for (const auto* volume : {"8", "7", "13", "8"}) {
    EXPECT_EQ(summary(set("VOL", volume)), fmt::format("ok VOL={}", volume));
    EXPECT_EQ(summary(get("VOL")), fmt::format("ok VOL={}", volume));
  }
  EXPECT_EQ(summary(get("MAC")), "ok MAC=02:08:07:0d:ff:01");
  EXPECT_THAT(state("SER"), ::testing::StartsWith("SIM0000000001"));
  EXPECT_EQ(fleet.find("tv")->identity().model, "EP6524K");
  EXPECT_THAT(published["MAC"], Each("02:08:07:0d:ff:01"));
  EXPECT_THAT(published[""], ElementsAre("online"));

  faults.lacks = {"BRI"};
  EXPECT_EQ(summary(set("BRI", "5")), "timeout:BRI") << "an echo is no reply";
}

INSTANTIATE_TEST_SUITE_P(Each, Dialect,
                         ::testing::ValuesIn(std::vector<std::vector<const char*>>{
                             {"repeat-type"},
                             {"odd-text"},
                             {"cr"},
                             {"greeting"},
                             {"echo"},
                             {"echo", "repeat-type"},
                             {"bytewise"},
                             {"double"},
                             {"noise"},
                             {"cut-short=23"},
                             {"hang-up-idle=1s"},
                             {"hang-up-after-reply"},
                             {"echo", "repeat-type", "cr", "bytewise", "double", "noise", "greeting",
                              "odd-text"}}));

using LateReplies = OneDisplay;

TEST_F(LateReplies, AreNeverTakenForTheNextRead) {
  start();
  for (const auto delay : {1600ms, 2900ms, 3100ms, 4400ms}) {
    faults.glitches.push_back({.kind = Glitch::late_reply, .code = "HUE", .delay = delay});
    const auto result = submit({Verb::get, {{"HUE"}}});
    run_for(1s);
    change("HUE", held("HUE") + 1);
    run_until([&] { return !result->empty(); });
    EXPECT_EQ(summary(result->at(0)), fmt::format("ok HUE={}", held("HUE")));
  }
}

TEST_F(LateReplies, NeverConfirmAKeyThatWasLost) {
  start();
  on_next_write("RCU", Glitch::late_reply);
  on_next_write("RCU", Glitch::drop_request);
  EXPECT_EQ(summary(set("RCU", "UP")), "timeout:RCU");
  EXPECT_EQ(summary(set("RCU", "UP")), "timeout:RCU");
}

TEST_F(LateReplies, NeverShiftTheBytesOfAMacAddress) {
  start();
  for (const auto glitch : {Glitch::late_reply, Glitch::drop_reply, Glitch::cut_reply, Glitch::hang_up}) {
    for (int byte = 0; byte < 6; ++byte) {
      on_next_write("MAC", glitch, byte);
      EXPECT_EQ(summary(get("MAC")), "ok MAC=02:08:07:0d:ff:01");
    }
  }
  EXPECT_THAT(published["MAC"], Each("02:08:07:0d:ff:01"));
}

TEST_F(LateReplies, OfPowerAreFencedOffWhileTheDisplayIsOn) {
  start();
  on_next_read("POW", Glitch::late_reply);
  EXPECT_EQ(summary(get("POW")), "ok POW=ON");
  const auto first = std::ranges::find(site.sent, "POW", &Site::Sent::text);
  EXPECT_NE(std::next(first)->text, "POW");
}

TEST_F(LateReplies, ADoubleDoesNotPassForARefusal) {
  faults.doubled = true;
  start();
  for (int volume = 0; volume < 20; ++volume)
    EXPECT_EQ(summary(set("VOL", std::to_string(volume))), fmt::format("ok VOL={}", volume));
}

}  // namespace
}  // namespace planar::testing
