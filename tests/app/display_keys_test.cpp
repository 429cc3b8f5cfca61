#include "protocol/profile/catalog.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

class DisplayKeys : public Site {
 public:
  driver::Settings display(const std::string& keys, const std::string& defaults = {}) const {
    return load(any_broker + "defaults: {" + defaults + "}\ndisplays: [{id: a, address: b, " + keys + "}]")
        .displays.at(0);
  }

  void expect_bad_keys(const Cases& cases) const {
    expect_refusals(cases, any_broker + "displays: [{id: a, address: b, ", "}]");
  }
};

TEST_F(DisplayKeys, AreAllRead) {
  const auto config = load(any_broker + R"(
displays:
  - id: boardroom
    address: /dev/ttyUSB0
    name: Board room
    area: Reception
    groups: [ground-floor, east]
    model: ep6504k
    baud: 19200
    monitor_id: 2
    trailing_cr: true
    allow_guarded: true
    poll: 1.5s
    full_poll: 1h
    timeout: 300ms
    gap: 20ms
    input_names: {HDMI1: Signage player}
    hold: {MIN: HDMI1, KLC: ON}
    sync_clock: true
    timezone: Europe/Oslo
)");
  const driver::Settings expected{
      .id = "boardroom",
      .address = {"/dev/ttyUSB0"},
      .name = "Board room",
      .area = "Reception",
      .groups = {"ground-floor", "east"},
      .model = "EP6504K",
      .profile = protocol::find_model("EP6504K")->profile,
      .baud = 19200,
      .monitor_id = 2,
      .trailing_cr = true,
      .allow_guarded = true,
      .poll = 1500ms,
      .full_poll = 1h,
      .timeout = 300ms,
      .gap = 20ms,
      .input_names = {{"HDMI1", "Signage player"}},
      .hold = {{"MIN", "HDMI1"}, {"KLC", "ON"}},
      .sync_clock = true,
      .timezone = "Europe/Oslo",
  };
  EXPECT_EQ(config.displays, std::vector{expected});
}

TEST_F(DisplayKeys, AnAddressIsAHostOrADevice) {
  for (const auto& [written, read] : Cases{{"Lobby.example", "lobby.example:23"},
                                           {"192.0.2.21:4001", "192.0.2.21:4001"},
                                           {"'[::1]:24'", "[::1]:24"},
                                           {"./tty", path("tty")}}) {
    const auto config = load(fmt::format("{}displays: [{{id: a, address: {}}}]", any_broker, written));
    EXPECT_EQ(config.displays.at(0).address.text(), read);
  }
}

TEST_F(DisplayKeys, DefaultsFillWhatADisplayLeavesOut) {
  const auto settings =
      display("poll: 3s, groups: [own], gap: ", "poll: 9s, gap: 5ms, groups: [all], model: EPX100");
  EXPECT_EQ(settings.poll, 3s);
  EXPECT_EQ(settings.gap, 5ms);
  EXPECT_THAT(settings.groups, ElementsAre("own"));
  EXPECT_EQ(settings.model, "EPX100");
}

TEST_F(DisplayKeys, ABadDefaultIsRefusedEvenIfUnused) {
  expect_refusals({{"defaults: {poll: soon}", R"(site.yaml:2: poll: "soon" is not a duration)"},
                   {"defaults: {id: a}", "it can't be a default"}},
                  any_broker);
}

TEST_F(DisplayKeys, SwitchesTakeTheUsualWords) {
  for (const std::string word : {"true", "TRUE", "yes", "On", "1"})
    EXPECT_TRUE(display("sync_clock: " + word).sync_clock) << word;
  for (const std::string word : {"false", "No", "OFF", "0"})
    EXPECT_FALSE(display("sync_clock: " + word, "sync_clock: true").sync_clock) << word;
}

TEST_F(DisplayKeys, ABaudRateMayBeAsASpreadsheetShowsIt) {
  for (const auto* rate : {"19200.0", "19,200", "19.200", "19 200", "19\u00A0200,00", "19\u202F200", "19'200",
                           "19.200,00", "1.92E+04", "1,92E+04"}) {
    EXPECT_EQ(display(fmt::format("baud: \"{}\"", rate)).baud, 19200) << rate;
  }
}

TEST_F(DisplayKeys, ANameIsPutOnOneLine) {
  EXPECT_EQ(display(R"(name: " Board\n  room\t2 ")").name, "Board room 2");
  EXPECT_EQ(display("name: ' '").name, "a");
}

TEST_F(DisplayKeys, AreRefusedWithTheCause) {
  expect_bad_keys({
      {"baud: 4800", R"(site.yaml:2: baud must be 9600, 19200, 38400 or 115200, not "4800")"},
      {"baud: 19.2", "baud must be"},
      {"monitor_id: 256", "monitor_id must be a whole number from 0 to 255"},
      {"monitor_id: -1", "monitor_id must be"},
      {"monitor_id: 1.5", "monitor_id must be"},
      {"monitor_id: 15e-1", "monitor_id must be"},
      {"monitor_id: 1e99", "monitor_id must be"},
      {"monitor_id: one", "monitor_id must be"},
      {"poll: 2", R"(poll: "2" is not a duration such as)"},
      {"poll: 9ms", "poll must be from 10ms to 168h"},
      {"full_poll: 169h", "full_poll must be from 10ms to 168h"},
      {"timeout: 61s", "timeout must be from 10ms to 1m"},
      {"gap: 11s", "gap must be from 0ms to 10s"},
      {R"(name: "a\eb")", "name can't hold control characters"},
      {"area: {a: b}", "area must be a single value"},
      {"model: EP9", R"("EP9" is not a known model; these are: EP)"},
      {"timezone: Europe/Olso", R"("Europe/Olso" is not a time zone)"},
      {"timezone: ../zoneinfo/UTC", "is not a time zone"},
      {"profile: none.json", "site.yaml:2: none.json: No such file or directory"},
  });
  expect_refusals({{"{address: b}", "a display needs an id"},
                   {"{id: a}", "the display a needs an address"},
                   {"{id: a, address: 192.0.2.021}", "is not HOST, HOST:PORT or a serial device's path"},
                   {"lobby", "a display must be a map of keys"}},
                  any_broker + "displays: [", "]");
}

TEST_F(DisplayKeys, AProfileOfOnesOwnIsTheSameObjectUntilItChanges) {
  write("own.json", small_profile);
  const auto first = display("profile: own.json");
  EXPECT_EQ(first.profile->family, "café");
  EXPECT_EQ(first.profile_file, path("own.json"));
  EXPECT_EQ(display("profile: own.json"), first);
  write("own.json", small_profile + "\n");
  EXPECT_NE(display("profile: own.json").profile, first.profile);
}

TEST_F(DisplayKeys, ModelAndProfileComeFromOnePlace) {
  write("own.json", small_profile);
  EXPECT_EQ(display("model: EPX100", "profile: own.json").profile->family, "ep24k");
  EXPECT_EQ(display("profile: own.json", "model: EPX100").model, "");
  EXPECT_EQ(display("", "profile: own.json, model: C2").model, "C2");
}

TEST_F(DisplayKeys, ABadProfileIsNamedWithTheLineThatAsksForIt) {
  write("own.json", "{");
  expect_bad_keys({{"profile: own.json", "site.yaml:2: own.json: not valid JSON"}});
}

TEST_F(DisplayKeys, ProfilesAreLimited) {
  write("own.json", small_profile);
  const auto displays = numbered("- {id: d@, address: h@, profile: own.json, model: m@}\n", 257);
  EXPECT_EQ(refusal(any_broker + "displays:\n" + displays),
            "site.yaml:259: a gateway takes 256 pairs of profile and model at most");
}

TEST_F(DisplayKeys, InputNamesAreKeptUnderTheProfilesLabels) {
  EXPECT_EQ(display("input_names: {hdmi 1: Player, DP2: Laptop, VGA: vga}").input_names,
            (driver::Pairs{{"HDMI1", "Player"}, {"DP2", "Laptop"}, {"VGA", "vga"}}));
}

TEST_F(DisplayKeys, ADefaultNameForAnInputThatTheModelLacksIsLeftOut) {
  EXPECT_EQ(display("model: EP6504K", "input_names: {HDMI4: Spare, HDMI1: Player}").input_names,
            (driver::Pairs{{"HDMI1", "Player"}}));
}

TEST_F(DisplayKeys, InputNamesMayNotCollide) {
  expect_bad_keys({
      {"input_names: {HDMI1: hdmi 2}", R"(the name "hdmi 2" for HDMI1 collides with the input HDMI2)"},
      {"input_names: {HDMI1: 10}", "collides with the input HDMI2"},
      {"input_names: {HDMI1: Apple TV, HDMI2: apple-tv}",
       R"(the name "apple-tv" for HDMI2 collides with that of HDMI1)"},
      {"input_names: {HDMI1: a, hdmi1: b}", "HDMI1 is named twice"},
      {"input_names: {HDMI1: None}", R"("None" can't be an input's name)"},
      {"input_names: {HDMI1: ''}", "can't be an input's name"},
  });
}

TEST_F(DisplayKeys, InputNamesAreForInputs) {
  write("own.json", small_profile);
  expect_bad_keys({
      {"input_names: {SCART: a}", R"("SCART" is not an input of the display a)"},
      {"model: EP6504K, input_names: {HDMI4: a}", "is not an input"},
      {"profile: own.json, input_names: {HDMI1: a}", "is not an input"},
      {"input_names: [a]", "input_names must be a map"},
  });
}

TEST_F(DisplayKeys, HoldTakesWhatASetTakes) {
  EXPECT_EQ(display("input_names: {HDMI2: Player}, hold: {min: player, VOL: 20%, POW: true}").hold,
            (driver::Pairs{{"MIN", "player"}, {"VOL", "20%"}, {"POW", "true"}}));
  EXPECT_EQ(display("allow_guarded: true, hold: {DIP: OFF}").hold, (driver::Pairs{{"DIP", "OFF"}}));
}

TEST_F(DisplayKeys, HoldRefusesWhatCanNotBeHeld) {
  expect_bad_keys({
      {"hold: MIN", "hold must be a map"},
      {"hold: {VOLL: 1}", R"(hold: "VOLL" is not a command of any model; the nearest is VOL)"},
      {"hold: {VOL: 101}", "hold: "},
      {"hold: {VOL: }", "a held value must be a single value"},
      {"hold: {VOL: UP}", "hold: VOL needs a plain value"},
      {"hold: {KLC: TOGGLE}", "hold: KLC needs a plain value"},
      {"hold: {RTH: 3}", "hold: RTH is not a setting that can be held"},
      {"hold: {DIP: OFF}", "needs `allow_guarded: true`"},
      {"hold: {VOL: 1, vol: 2}", "the configuration holds VOL at 1"},
      {"model: EP6504K, hold: {MIN: HDMI4}", "hold: "},
  });
}

}  // namespace
}  // namespace planar::app
