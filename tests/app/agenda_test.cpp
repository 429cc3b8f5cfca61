#include "app/config/scene_list.hpp"
#include "app/config/schedule_list.hpp"
#include "driver/automation/agenda_json.hpp"
#include "protocol/support/text.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using TheAgenda = Site;

// Three lines.
const std::string one_sign_and_scene =
    any_broker + "displays: [{id: lobby, address: a, groups: signs}]\nscenes: {day: {power: ON}}\n";

TEST_F(TheAgenda, RefusesWhatASceneCannotHoldWithItsLine) {
  expect_refusals(
      {{"a: {volume: UP}", "site.yaml:3: a scene holds values only, and \"UP\" is a step or a toggle"},
       {"a: {power: TOGGLE}", "is a step or a toggle"},
       {"a: {RCU: MENU}", "RCU is a key or an action"},
       {"a: {IP: 192.0.2.1}", "IP is guarded"},
       {"a: {SER: x}", "SER can be read, but not set"},
       {"a: {CLOCK: NOW}", "CLOCK has no value that stays"},
       {"a: {volme: 1}", "\"VOLME\" is not a command of any model; the nearest is VOL"},
       {"a:\n    input:\n      - DP1\n      - HDMI9",
        "site.yaml:6: no model has the value \"HDMI9\" for MIN; allowed: VGA"},
       {"a: {volume: 101}", "allowed: 0 to 100"},
       {"a: {volume: 1, VOL: 2}", "VOL is given twice"},
       {"a: {volume: }", "volume needs a value"},
       {"a: {volume: []}", "volume needs a value"},
       {"a: {volume: {b: 1}}", "must be a single value"},
       {"a: {}", "the scene a must be a map of values"},
       {"a b: {VOL: 1}", "a scene's id must be 1 to 64"},
       {"a: {VOL: 1}\n  A: {VOL: 1}", "site.yaml:4: the id A is already that of a scene"},
       {"Release: {VOL: 1}", "can't be a scene's id"},
       {"inactive: {VOL: 1}", "can't be a scene's id"},
       {"none: {VOL: 1}", "can't be a scene's id"},
       {"- a", "scenes must be a map"}},
      any_broker + "scenes:\n  ");
}

TEST_F(TheAgenda, RefusesWhatAScheduleCannotHoldWithItsLine) {
  expect_refusals({{"{at: '7:00', scene: dya}", "site.yaml:8: \"dya\" is not a scene; the nearest is day"},
                   {"{at: '24:00', scene: day}", "at must be a time from 00:00 to 23:59:59"},
                   {"{at: 7, scene: day}", "at must be a time"},
                   {"{at: '7:00', scene: day, until: 6am}", "until must be a time"},
                   {"{scene: day}", "a time needs `at` and `scene`"},
                   {"{at: '7:00', scene: day, date: 2027-02-29}", "\"2027-02-29\" is not a date"},
                   {"{at: '7:00', scene: day, date: 2027-02-28, days: mon}", "not both"},
                   {"{at: '7:00', scene: day, days: mon-fry}", "\"fry\" is not a day"},
                   {"{at: '7:00', scene: day, days: []}", "days is empty"},
                   {"{at: '7:00', scene: day, day: mon}", "the nearest known key is \"days\""}},
                  one_sign_and_scene + "schedules:\n  hours:\n    for: signs\n    times:\n      - ");
  expect_refusals(
      {{"for: sings", "site.yaml:5: sings is neither a group nor a display; the nearest is signs"},
       {"for: []", "the schedule hours needs `for`"},
       {"for: lobby, timezone: Mars/Olympus", "is not a time zone"},
       {"for: lobby, except: [2027-13-01]", "is not a date"},
       {"for: lobby, except: 2027-02-02..2027-02-01", "ends before it begins"}},
      one_sign_and_scene + "schedules:\n  hours: {times: [{at: '7:00', scene: day}], ", "}");
  expect_refusals({{"schedules: {hours: {for: lobby}}", "a schedule needs `times`"},
                   {"schedules: [a]", "schedules must be a map"},
                   {"defaults: {baseline: [day, dusk]}", "site.yaml:4: \"dusk\" is not a scene"}},
                  one_sign_and_scene);
  EXPECT_THAT(refusal(any_broker + "defaults: {baseline: day}"),
              HasSubstr("the configuration has no `scenes`"));
}

TEST_F(TheAgenda, TakesDaysAndTimesAsPeopleWriteThem) {
  const auto config = load(one_sign_and_scene + R"(schedules:
  hours:
    for: [signs, lobby]
    except: 2028-02-29 .. 2028-03-01
    times:
      - {days: Fri-Mon, at: 7:00, scene: day}
      - {days: "tues, Thursday", at: 07:00:30, scene: day, until: 6:00}
      - {days: [wed - thu, sun], at: 0:00, scene: day})");
  EXPECT_EQ(protocol::to_text(schedule_json(config.agenda->schedules.at(0))),
            R"({"for":["lobby","signs"],"except":["2028-02-29..2028-03-01"],"times":[)"
            R"({"days":["mon","fri","sat","sun"],"at":"07:00","scene":"day"},)"
            R"({"days":["tue","thu"],"at":"07:00:30","scene":"day","until":"06:00"},)"
            R"({"days":["wed","thu","sun"],"at":"00:00","scene":"day"}]})");
}

TEST_F(TheAgenda, TakesTheCommandsOfAUsersProfile) {
  write("own.json",
        text::replace_all(small_profile, "}]",
                          R"(}, {"code": "LMP", "name": "Lamp", "kind": "switch", "section": "power"}])"));
  const std::string scenes = "scenes: {a: {lamp: ON}}\n";
  EXPECT_EQ(load(any_broker + scenes + "displays: [{id: a, address: a, profile: own.json}]")
                .agenda->scenes.at(0)
                ->settings.at(0)
                .code,
            "LMP");
  EXPECT_THAT(refusal(any_broker + scenes), HasSubstr("is not a command of any model"));
}

TEST_F(TheAgenda, HasStatedLimits) {
  const auto scenes = [](std::size_t count) {
    return any_broker + "scenes:\n" + numbered("  s@: {VOL: 1}\n", static_cast<int>(count));
  };
  EXPECT_EQ(refusal(scenes(most_scenes)), "");
  EXPECT_THAT(refusal(scenes(most_scenes + 1)),
              HasSubstr("site.yaml:203: a gateway takes 200 scenes at most"));

  const auto schedules = [](std::size_t count, std::size_t times, std::size_t dates) {
    return one_sign_and_scene + "schedules:\n" +
           numbered(fmt::format("  s@: {{for: lobby, timezone: UTC, except: [{}], times: [{}]}}\n",
                                repeated("2027-01-01,", dates), repeated("{at: '7:00', scene: day},", times)),
                    static_cast<int>(count));
  };
  EXPECT_EQ(refusal(schedules(most_schedules, most_times / most_schedules, 0)), "");
  EXPECT_EQ(refusal(schedules(1, 1, most_exceptions)), "");
  EXPECT_THAT(refusal(schedules(most_schedules + 1, 1, 0)), HasSubstr("500 schedules at most"));
  EXPECT_THAT(refusal(schedules(1, most_times + 1, 0)), HasSubstr("5000 times at most"));
  EXPECT_THAT(refusal(schedules(1, 1, most_exceptions + 1)), HasSubstr("1000 dates or ranges at most"));
}

TEST_F(TheAgenda, AnInventoryGivesABaselineOnlyWhereColumnsNamesIt) {
  write("a.csv", "id,address,Baseline\nlobby,a,day|dusk\n");
  const std::string scenes = any_broker + "scenes: {day: {VOL: 1}, dusk: {VOL: 2}}\n";
  EXPECT_THAT(load(scenes + "displays: a.csv").displays.at(0).baseline, IsEmpty());
  EXPECT_THAT(load(scenes + "displays: {file: a.csv, columns: {baseline: Baseline}}").displays.at(0).baseline,
              ElementsAre("day", "dusk"));
}

}  // namespace
}  // namespace planar::app
