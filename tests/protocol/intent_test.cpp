#include "protocol/profile/intent.hpp"

#include <gmock/gmock.h>

#include "protocol/profile/value.hpp"
#include "tests/harness/cpp/property.hpp"
#include "tests/harness/cpp/samples.hpp"

namespace planar::protocol {
namespace {

using Spellings = std::vector<const char*>;

void expect_taken(const char* model, const char* code, const Spellings& spellings, const Intent& intent) {
  for (const auto* spelling : spellings) {
    const auto parsed = parse_intent(testing::command_of(model, code), spelling);
    EXPECT_TRUE(parsed && *parsed == intent) << code << ' ' << spelling;
  }
}

void expect_refused(const char* model, const char* code, const Spellings& spellings) {
  for (const auto* spelling : spellings) {
    EXPECT_FALSE(parse_intent(testing::command_of(model, code), spelling)) << code << ' ' << spelling;
  }
}

TEST(Intent, Switch) {
  expect_taken("EP6524K", "MUT", {"ON", "on", " On\r\n", "\"ON\"", "1", "01", "1.0", "true", "TRUE"},
               Bytes{1});
  expect_taken("EP6524K", "MUT", {"off", "0", "false"}, Bytes{0});
  expect_taken("EP6524K", "MUT", {"toggle"}, Toggle{});
  expect_refused("EP6524K", "MUT", {"", " ", "2", "yes", "UP", "\"", "null"});
}

TEST(Intent, Number) {
  expect_taken("EP6524K", "BRI", {"80", "80.0", "80%", "80 %", "+80", "080", "\"80\"\n"}, Bytes{80});
  expect_taken("EP6524K", "BRI", {"7E+1", "7e1", "7.0E+01", "7,0E+1", "700e-1", "6.95e1"}, Bytes{70});
  expect_taken("EP6524K", "BAS", {"-6E0", "-0.6e1"}, Bytes{0});
  expect_taken("EP6524K", "GAC", {"2.1E+0"}, Bytes{6});
  expect_taken("EP6524K", "MUT", {"1E+0"}, Bytes{1});
  expect_taken("EP6524K", "BAS", {"+3", "3"}, Bytes{9});
  expect_taken("EP6524K", "BAS", {"-6"}, Bytes{0});
  expect_taken("EP6504K", "USR", {"383"}, Bytes{255});
  expect_taken("EP6504K", "HOR", {"-1"}, Bytes{0xFF});
  expect_taken("EP6524K", "VOL", {"up", "UP 1"}, Step{1});
  expect_taken("EP6524K", "VOL", {"DOWN 5", "down  5", "DOWN 5%"}, Step{-5});
  expect_refused("EP6524K", "BRI",
                 {"101", "-1", "100.5", "8e2", "8e", "e1", "8e1.5", "1e-999", "0x50", "8 0", "ON", "true",
                  "UP -5", "UP 0", "UPP", "99999999999999999999", "%", "."});
  expect_refused("EP6524K", "SHA", {"5%", "11"});
  expect_refused("EP6504K", "USR", {"127", "384"});
}

TEST(Intent, Choice) {
  expect_taken("EP6524K", "MIN", {"HDMI2", "hdmi 2", "hdmi_2", "HDMI-2", "10", "010", "10.0", "1E+1"},
               Bytes{10});
  expect_taken("EP6524K", "ASP", {"fullscreen", "1"}, Bytes{1});
  expect_refused("EP6524K", "MIN", {"DVI", "1", "-9", "HDMI", "UP", "TOGGLE", "1E1"});
}

TEST(Intent, ALabelThatIsANumberTakesNoCode) {
  expect_taken("EP6524K", "GAC", {"2", "2.0", "2.00"}, Bytes{4});
  expect_taken("EP6524K", "GAC", {"2.10"}, Bytes{6});
  expect_taken("EP6524K", "GAC", {"off", "0"}, Bytes{0});
  expect_taken("EP6524K", "OSO", {"60"}, Bytes{0x3C});
  expect_taken("EP6524K", "BRA", {"9600"}, Bytes{3});
  expect_refused("EP6524K", "GAC", {"1", "4", "-2", "2.12"});
  expect_refused("EP6524K", "BRA", {"3", "96-00"});
  expect_refused("EP6524K", "OSO", {"44"});
}

TEST(Intent, KeyActionDaysAndPair) {
  expect_taken("EP6524K", "RCU", {"volume up", "VOLUME_UP"}, Bytes{29});
  expect_taken("EP6504K", "RCU", {"down"}, Bytes{3});
  expect_refused("EP6524K", "RCU", {"0", "14", "PRESS"});
  expect_taken("EP6524K", "ADJ", {"press", "1", "true"}, Bytes{0});
  expect_refused("EP6524K", "ADJ", {"0", "false", ""});
  expect_taken("EP6524K", "AEN", {"62"}, Bytes{62});
  expect_refused("EP6524K", "AEN", {"128", "UP"});
  expect_taken("EP6504K", "MAT", {"3x2", "3 X 2"}, Bytes{0x32});
  expect_refused("EP6504K", "MAT", {"6x1", "0x1", "3", "3x2x1", "50"});
}

TEST(Intent, Composites) {
  expect_taken("EP6504K", "MON_ON", {"07:30", "7:30", "07:30:00"}, Bytes{7, 30});
  expect_refused("EP6504K", "MON_ON", {"24:00", "7:60", "07:30:01", "7", "7:", "7:3", "-1:30", "7.5:30"});
  expect_taken("EP6504K", "CLOCK", {"2028-02-29T14:05", "2028-02-29 14:05:00"}, Bytes{28, 2, 29, 14, 5});
  expect_taken("EP6504K", "CLOCK", {"now"}, Moment{});
  expect_taken("EP6504K", "CLOCK",
               {"2028-02-29T14:05:59", "2028-02-29T14:05:30.120", "2028-02-29 14:05:07,5"},
               Bytes{28, 2, 29, 14, 5});
  expect_taken("EP6504K", "CLOCK",
               {"2028-02-29T14:05Z", "2028-02-29t14:05:09.120z", "2028-02-29T16:05+02:00",
                "2028-02-29 19:35:00 +0530", "2028-02-29T09:05-05", "2028-03-01T03:05+13:00"},
               Moment{std::chrono::sys_days{std::chrono::year{2028} / 2 / 29} + 14h + 5min});
  expect_refused(
      "EP6504K", "CLOCK",
      {"2027-02-29T14:05", "1999-12-31T23:59", "2100-01-01T00:00", "2026-257-01T00:00", "2026-12-21",
       "2026-12-21T14:05:61", "2026-12-21T14:05:", "2026-12-21T14:05:00.x", "2026-12-21T14:05+",
       "2026-12-21T14:05+2", "2026-12-21T14:05+25:00", "2026-12-21T14:05Z02:00", "2026-12-21TZ"});
  expect_taken("EP6504K", "IP", {"192.0.2.21"}, Bytes{192, 0, 2, 21});
  expect_refused("EP6504K", "IP", {"192.0.2", "192.0.2.256", "192.0.2.21.1", "192..2.21"});
  expect_taken("EP6504K", "POWER_ON_DELAY", {"1.5", "1.50"}, Bytes{1, 10});
  expect_taken("EP6504K", "POWER_ON_DELAY", {"30.95"}, Bytes{30, 19});
  expect_refused("EP6504K", "POWER_ON_DELAY", {"1.51", "1.055", "31", "-0.5"});
  expect_taken("EP6504K", "SAT_TIMER", {"ON"}, Bytes{64, 0});
  expect_taken("EP6504K", "SUN_TIMER", {"OFF"}, Bytes{0, 1});
  expect_refused("EP6504K", "WALL", {"ON", "6x1"});
}

TEST(Intent, ErrorSaysWhatIsAllowed) {
  EXPECT_EQ(parse_intent(testing::command_of("EP6504K", "MIN"), "SCART").error(),
            "\"SCART\" is not a value of MIN; allowed: VGA, DVI, HDMI1, HDMI2, DP, OPS");
  EXPECT_EQ(parse_intent(testing::command_of("EP6504K", "BAS"), "").error(),
            "an empty payload is not a value of BAS; allowed: -6 to 6, UP, DOWN");
}

TEST(Value, TextIsTrimmedAndMadeSafe) {
  const auto& serial = testing::command_of("EP6524K", "SER");
  EXPECT_EQ(decode_value(serial, testing::bytes("00 20 41 20 42 20 00 43 FF")), "A B");
  EXPECT_EQ(decode_value(serial, testing::bytes("41 E9 0A C3 A9 FF FF")), "A\uFFFD\uFFFDé");
  EXPECT_EQ(decode_value(serial, testing::bytes("20 20 FF")), std::nullopt);
}

TEST(Value, OnlySettingsWhoseEveryValueIsWholeAreNumbers) {
  for (const auto* code : {"VOL", "AEN", "BRA", "OSO", "CLOCK_DRIFT"})
    EXPECT_TRUE(is_whole_number(testing::command_of("EP6524K", code))) << code;
  for (const auto* code : {"GAC", "POW", "MIN", "SER"})
    EXPECT_FALSE(is_whole_number(testing::command_of("EP6524K", code))) << code;
}

TEST(ValueProperty, EveryValueSurvivesTheRoundTrip) {
  testing::expect_property([] {
    for (const auto& command : (*rc::gen::elementOf(models())).profile->commands) {
      if (!command.writable) continue;
      Bytes wire(std::max<std::size_t>(command.parts.size(), 1));
      const int ceiling = *rc::gen::element(1, 12, 59, 255);
      for (auto& byte : wire) byte = static_cast<std::uint8_t>(testing::pick(0, ceiling));
      const auto shown = decode_value(command, wire);
      if (!shown) continue;
      const auto parsed = parse_intent(command, *shown);
      RC_ASSERT(parsed.has_value());
      RC_ASSERT(decode_value(command, std::get<Bytes>(*parsed)) == shown);
    }
  });
}

TEST(Intent, ALevelTakesAFractionAndRoundsHalfUp) {
  const auto& volume = testing::command_of("EP6524K", "VOL");
  for (const auto& [given, byte] : {std::pair{"20.8", 21},
                                    {"20,8", 21},
                                    {"20.5", 21},
                                    {"20.4999", 20},
                                    {"0.4", 0},
                                    {",5", 1},
                                    {"99.6 %", 100},
                                    {"100.0", 100},
                                    {"-0.0", 0}})
    EXPECT_EQ(parse_intent(volume, given), Intent{Bytes{static_cast<std::uint8_t>(byte)}}) << given;
  for (const auto* outside : {"100.2", "-0.2", "1,000.5", "UP 1.5"})
    EXPECT_FALSE(parse_intent(volume, outside)) << outside;
  EXPECT_THAT(parse_intent(testing::command_of("EP6524K", "SHA"), "2.5").error(),
              ::testing::HasSubstr("needs a whole number"));
}

}  // namespace
}  // namespace planar::protocol
