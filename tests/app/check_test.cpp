#include "app/cli/command_line.hpp"
#include "app/cli/shared/exit_codes.hpp"
#include "app/cli/shared/output.hpp"
#include "app/config/idle_entries.hpp"
#include "driver/state/calendar.hpp"
#include "tests/app/site.hpp"

namespace planar::app {
namespace {

using ::testing::EndsWith;

class Check : public Site {
 public:
  std::string printed(const std::string& yaml, Format format) const {
    const std::string file = write("site.yaml", yaml);
    std::vector words{"planar2mqtt", "check", "--config", file.c_str()};
    if (format == Format::json) words.push_back("--json");
    ::testing::internal::CaptureStdout();
    EXPECT_EQ(run_command_line(static_cast<int>(words.size()), words.data()), exit_ok);
    return ::testing::internal::GetCapturedStdout();
  }
};

TEST_F(Check, PrintsAConfigurationThatMeansTheSame) {
  write("own.json", small_profile);
  write("a.pem", "PEM");
  const std::string yaml = R"(
name: east
mqtt: {url: [mqtts://a, ws://b/c], username: me, base_topic: av, qos: 1, version: 3.1.1, client_id: ours,
       ca_file: a.pem, cert_file: a.pem, key_file: a.pem}
homeassistant: {enabled: no, prefix: ha}
http: {listen: "[::1]:9464"}
displays:
  - {id: 007, address: ./tty, name: "Café: \"1\"", area: Hall, groups: [a, b], model: EP6504K, baud: 9600,
     monitor_id: 0, input_names: {DP: "null"}, hold: {KLC: ON}, poll: 90s, full_poll: 2h, timeout: 1s, gap: 5ms,
     sync_clock: yes, timezone: UTC, allow_guarded: yes, trailing_cr: yes, states: [CON]}
  - {id: own, address: b, profile: own.json}
)";
  const auto original = load(yaml);
  for (const auto format : {Format::text, Format::json}) {
    const auto again = load(printed(yaml, format));
    EXPECT_EQ(again.topics, original.topics);
    EXPECT_EQ(again.broker.urls, original.broker.urls);
    EXPECT_EQ(again.broker.username + again.broker.client_id, "meours");
    EXPECT_EQ(again.broker.qos, 1);
    EXPECT_EQ(again.broker.version, mqtt::Version::v3_1_1);
    EXPECT_EQ(again.broker.ca_file + again.broker.cert_file + again.broker.key_file,
              repeated(path("a.pem"), 3));
    EXPECT_FALSE(again.home_assistant);
    EXPECT_EQ(again.home_assistant_prefix, "ha");
    EXPECT_EQ(again.http_listen, original.http_listen);
    EXPECT_EQ(again.displays, original.displays);
  }
}

TEST_F(Check, PrintsScenesAndSchedulesWithTheirNextTimes) {
  const std::string yaml = any_broker + R"(state_dir: state
displays: [{id: a, address: a, baseline: day}]
scenes: {day: {power: 1, input: [DP1, DP]}}
schedules: {hours: {for: a, timezone: Europe/Berlin, times: [{date: 2098-03-30, at: "02:30", scene: day}]}}
)";
  const auto text = printed(yaml, Format::text);
  EXPECT_THAT(text, HasSubstr("sun 2098-03-30 03:00 Europe/Berlin: day"));
  EXPECT_EQ(printed(text, Format::text), text);
  EXPECT_EQ(printed(printed(yaml, Format::json), Format::text), text);
  EXPECT_EQ(*load(text).agenda->scenes.at(0), *load(yaml).agenda->scenes.at(0));
}

TEST_F(Check, SaysWhatNeedsAStateDirectory) {
  ::unsetenv("STATE_DIRECTORY");
  warn_of_what_is_forgotten(load(any_broker +
                                 "displays: [{id: a, address: a, baseline: s}]\nscenes: {s: {VOL: 1}}\n"
                                 "schedules: {h: {for: a, timezone: UTC, times: [{at: '7:00', scene: s}]}}"));
  EXPECT_THAT(logged, ElementsAre(HasSubstr("a restart forgets pauses and overrides"),
                                  HasSubstr("no baseline is written")));
}

TEST_F(Check, NamesDatesThatHavePassedInEveryTimeZone) {
  const auto config = load(any_broker + R"(displays: [{id: a, address: a}]
scenes: {day: {power: ON}}
schedules:
  hours:
    for: a
    timezone: UTC
    except: [2026-01-01, 2026-12-24..2026-12-26, 2026-12-29..2027-01-01]
    times: [{at: "7:00", scene: day}, {date: 2026-12-30, at: "9:00", scene: day}]
)");
  const auto at = [&](const char* time) {
    return describe_idle_entries(config, driver::parse_timestamp(time).value());
  };
  EXPECT_THAT(at("2026-01-01T23:00:00Z"), IsEmpty());
  EXPECT_THAT(at("2026-12-31T11:59:00Z"),
              ElementsAre("the schedule hours has dates that have passed: 2026-12-26, 2026-01-01"));
  EXPECT_THAT(at("2026-12-31T12:00:00Z"), ElementsAre(EndsWith(": 2026-12-30, 2026-12-26, 2026-01-01")));
  EXPECT_THAT(at("2027-06-01T12:00:00Z"),
              ElementsAre(EndsWith(": 2027-01-01, 2026-12-30, 2026-12-26 and 1 more")));
}

TEST_F(Check, NamesHoldsInASchedulesWayAndBaselinesOfPowerAlone) {
  const auto config = load(any_broker + R"(displays:
  - {id: a, address: a, groups: [signs], hold: {power: ON, KLC: ON}, baseline: [night, day]}
  - {id: b, address: b, groups: [signs]}
  - {id: c, address: c, hold: {POW: ON}}
scenes: {day: {power: ON, volume: 5}, night: {power: OFF}, wake: {power: ON}}
schedules: {hours: {for: signs, timezone: UTC, times: [{at: "19:00", scene: night}]}}
)");
  EXPECT_THAT(describe_idle_entries(config, {}),
              ElementsAre("the schedule hours never writes POW where that is held: a",
                          "the baseline night writes nothing, since a baseline leaves out power"));
}

TEST_F(Check, QuotesTextThatOtherReadersWouldTakeForANumber) {
  EXPECT_THAT(printed(any_broker + "displays: [{id: 007, address: a}]", Format::text),
              HasSubstr(R"(id: "007")"));
}

TEST_F(Check, HidesSecrets) {
  write("secret", "hunter2");
  for (const auto* yaml :
       {"mqtt: {url: mqtt://a, password: hunter2}", "mqtt: {url: mqtt://a, password_file: secret}",
        "mqtt: {url: 'mqtt://me:hunter2@a'}"}) {
    for (const auto format : {Format::text, Format::json})
      EXPECT_THAT(printed(yaml, format), AllOf(HasSubstr("(hidden)"), Not(HasSubstr("hunter2"))));
  }
}

}  // namespace
}  // namespace planar::app
