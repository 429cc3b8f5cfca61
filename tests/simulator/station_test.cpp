// The stand-in, as the bytes that go in and come out.
#include <gmock/gmock.h>

#include "tests/harness/cpp/samples.hpp"

namespace planar::testing {
namespace {

class Simulated : public ::testing::Test {
 protected:
  // All that comes back, however late. The clock moves on to its last byte.
  std::string say(std::string_view hex, int line_baud = 0) {
    responder.receive(bytes(hex), line_baud, now);
    protocol::Bytes heard;
    while (responder.next_due() != never) {
      now = std::max(now, responder.next_due());
      std::ranges::copy(responder.take_due(now)->bytes, std::back_inserter(heard));
    }
    return protocol::hex(heard);
  }

  const std::string read_volume = "07 01 01 56 4F 4C 08";
  const std::string volume_30 = "07 01 00 56 4F 4C 1E 08";
  const std::string power_off = "07 01 02 50 4F 57 00 08";
  const std::string power_on = "07 01 02 50 4F 57 01 08";
  Time now{};
  simulator::Station station{.panels = {make_panel("EP6504K", now, {.monitor_id = 1, .warm_up = 10s})}};
  simulator::Responder responder{station, now};
};

TEST_F(Simulated, KeepsItsSettings) {
  EXPECT_EQ(say("07 01 02 56 4F 4C 08 08"), "07 01 00 56 4F 4C 08 08");
  EXPECT_EQ(say(read_volume), "07 01 00 56 4F 4C 08 08");
}

// Its clock starts on a Thursday at midnight.
TEST_F(Simulated, ItsWeeklyTimersFireOnTheDaysThatAreEnabled) {
  auto& panel = station.panels.front();
  for (const auto& [code, byte] :
       {std::pair{"POW", 0}, {"UNH", 7}, {"UNM", 30}, {"UFH", 18}, {"INH", 7}, {"AEN", 1 << 4}})
    panel.set(code, static_cast<std::uint8_t>(byte), now);
  const auto power_at = [&](Duration time) { return panel.get("POW", now = Time{} + time); };
  EXPECT_EQ(power_at(7h + 29min + 59s), 0);
  EXPECT_EQ(power_at(7h + 30min), 1);
  EXPECT_EQ(say(read_volume), "") << "it warms up";
  now += 10s;
  EXPECT_EQ(say(read_volume), volume_30);
  EXPECT_EQ(power_at(18h), 0);
  panel.set("POW", 1, now);
  EXPECT_EQ(power_at(23h), 1) << "a timer fires once";
  panel.set("POW", 0, now);
  EXPECT_EQ(power_at(24h + 8h), 0) << "Friday is not enabled";
  EXPECT_EQ(power_at(168h + 8h), 1);
}

TEST_F(Simulated, IsSilentOnWhatIsInvalid) {
  EXPECT_EQ(say("07 01 02 56 4F 4C 65 08"), "") << "a volume of 101";
  EXPECT_EQ(say("07 01 01 58 59 5A 08"), "") << "an unknown command";
  EXPECT_EQ(say("07 01 01 52 43 55 08"), "") << "a read of RCU";
  EXPECT_EQ(say("07 01 02 53 45 52 01 08"), "") << "a write of SER";
  EXPECT_EQ(say("07 02 01 56 4F 4C 08"), "") << "another id";
  EXPECT_EQ(say(read_volume), volume_30);
}

TEST_F(Simulated, HangsUpOnceForEachIdleSpell) {
  station.faults.hangs_up_when_idle = 1s;
  now += 1s;
  EXPECT_TRUE(responder.take_due(now).value_or(simulator::Responder::Output{}).hang_up);
  EXPECT_FALSE(responder.take_due(now).has_value());
  EXPECT_EQ(responder.next_due(), now + 1s);
}

TEST_F(Simulated, HasStandbyAndWarmUp) {
  say(power_off);
  EXPECT_EQ(say(read_volume), "");
  EXPECT_EQ(say(power_on), "07 01 00 50 4F 57 01 08");
  now += 9s;
  EXPECT_EQ(say(read_volume), "");
  now += 1s;
  EXPECT_EQ(say(read_volume), volume_30);
}

TEST_F(Simulated, CannotBeWokenWithWfs0) {
  say("07 01 02 57 46 53 00 08");
  say(power_off);
  EXPECT_EQ(say(power_on), "");
}

TEST_F(Simulated, IsPacedAndUnderstandsOneRate) {
  station.set_baud(9600, now);
  EXPECT_EQ(say(read_volume, 19200), "");
  EXPECT_EQ(say(read_volume, 9600), volume_30);
  EXPECT_EQ(std::chrono::round<std::chrono::microseconds>(now - Time{}), 15625us) << "15 bytes of 10 bits";
}

TEST_F(Simulated, ShowsEachFaultOnTheWire) {
  const std::map<std::string, std::string> heard_with{
      {"silent", ""},
      {"lack=vol", ""},
      {"drop-reply=1", ""},
      {"repeat-type", "07 01 01 56 4F 4C 1E 08"},
      {"cr", volume_30 + " 0D"},
      {"echo", read_volume + ' ' + volume_30},
      {"double", volume_30 + ' ' + volume_30},
      {"cut-short=1", "07 01 00 56 4F 4C"},
      {"noise", "00 08 FF 07 01 00 50 0D 07 " + volume_30},
  };
  for (const auto& [fault, heard] : heard_with) {
    station.faults = {};
    ASSERT_TRUE(switch_on(station.faults, fault));
    EXPECT_EQ(say(read_volume), heard) << fault;
  }
  EXPECT_THAT(switch_on(station.faults, "late=0").error(), ::testing::HasSubstr("late=EVERY_NTH"));
}

}  // namespace
}  // namespace planar::testing
