// A year of a gateway and two displays, with all that can happen to them, held against year_model.hpp.
// YEAR_SEED in the environment gives other years.
#include <random>

#include "driver/state/calendar.hpp"
#include "protocol/support/text.hpp"
#include "tests/automation/building.hpp"
#include "tests/automation/year_model.hpp"

namespace planar::testing {
namespace {

class AYear : public ::testing::TestWithParam<std::string>, public Building {
 protected:
  AYear() {
    install(ids[0], "EP6524K");
    install(ids[1], "EP6504K");
    const auto scenes = [](int display_port) {
      return std::map<std::string, model::Settings>{{"day", {{"POW", 1}, {"MIN", display_port}, {"BRI", 70}}},
                                                    {"evening", {{"BRI", 40}}},
                                                    {"night", {{"POW", 0}}},
                                                    {"all-hands", {{"POW", 1}, {"MIN", 10}, {"VOL", 40}}},
                                                    {"loud", {{"VOL", 90}, {"BRI", 100}}},
                                                    {"blackout", {{"POW", 0}, {"VOL", 0}}}};
    };
    const model::Settings shows{{"POW", 1}, {"MIN", 9}, {"VOL", 30}, {"BRI", 70}};
    year.signs = {{scenes(13), {{"MIN", 9}}, shows}, {scenes(13), {}, shows}};
    // Daylight saving skips and repeats the small hours, or in Santiago midnight.
    year.times = {{"mtwtf--", 7 * 60, "day"},
                  {"mtwtf--", 17 * 60, "evening", 18 * 60},
                  {"mtw----", 19 * 60, "night"},
                  {"---tfss", 20 * 60, "night", 6 * 60},
                  {"mtwtfss", 2 * 60 + 15, "loud"},
                  {"-----ss", 23 * 60 + 30, "evening"},
                  {"------s", 20, "blackout", 3 * 60 + 30}};
    year.closed = {{cctz::civil_day(2027, 5, 1), cctz::civil_day(2027, 5, 3)},
                   {cctz::civil_day(2027, 12, 20), cctz::civil_day(2028, 1, 2)}};
    EXPECT_TRUE(cctz::load_time_zone(GetParam(), &year.zone));
    run_for(30s);
    year.start_at(wall_time().time_since_epoch() / 1s);
  }

  int any_of(int count) { return static_cast<int>(random() % static_cast<unsigned>(count)); }

  std::string yaml() const {
    const auto clock = [](int minute) { return fmt::format("'{}:{:02}'", minute / 60, minute % 60); };
    std::vector<std::string> times;
    for (const auto& [days, minute, scene, until] : year.times) {
      std::vector<std::string> names;
      for (std::size_t day = 0; day < days.size(); ++day) {
        if (days[day] != '-') names.emplace_back(driver::weekday_names.at(day));
      }
      times.push_back(fmt::format("{{days: [{}], at: {}, scene: {}, until: {}}}", text::join(names),
                                  clock(minute), scene, until ? clock(*until) : "~"));
    }
    return fmt::format(R"(
defaults: {{poll: 168h, full_poll: 168h, timeout: {}ms, timezone: {}}}
displays: [{{id: new, address: new, hold: {{MIN: HDMI1}}}}, {{id: old, address: old}}]
scenes:
  day: {{power: ON, input: [DP1, DP], brightness: 70}}
  evening: {{brightness: 40}}
  night: {{power: OFF}}
  all-hands: {{power: ON, input: HDMI2, volume: 40}}
  loud: {{volume: 90, brightness: 100}}
  blackout: {{power: OFF, volume: 0}}
schedules:
  hours: {{for: [new{}], except: [2027-05-01..2027-05-03, 2027-12-20..2028-01-02], times: [{}]}}
)",
                       timeout, GetParam(), year.signs[1].is_scheduled ? ", old" : "", text::join(times));
  }

  void forget_what_was_seen() {
    for (auto& sign : year.signs) sign.was_seen_off = false;
  }

  std::string reload() {
    const int change = any_of(4);
    auto& old = year.signs[1];
    if (change == 0) {
      timeout = 2500 - timeout;
      forget_what_was_seen();
    } else if (change == 1 && (!old.is_scheduled || any_of(3) == 0)) {
      old.is_scheduled = !old.is_scheduled;
      old.is_paused = false;
      old.owed.clear();
    } else if (change == 2) {
      year.times.front().minute = 6 * 60 + any_of(240);
    }
    configure(yaml());
    return fmt::format("reload {}", change);
  }

  std::string jump_the_clock() {
    const bool owes_power_off = std::ranges::any_of(year.signs, [](model::Sign& sign) {
      return sign.owed.contains("POW") && sign.owed["POW"].seconds_left;
    });
    long minutes =
        std::array{-(1L + any_of(600)), 1L + any_of(3000), -2000L - any_of(3000), 8L * 365 * 1440}.at(
            static_cast<std::size_t>(any_of(4)));
    if (visit != 0) minutes = -std::exchange(visit, 0);
    // The manual doesn't say how the two hours of a power-off count while the clock goes over old ground.
    if (minutes < 0 && minutes > -100'000 && owes_power_off) return "nothing";
    if (minutes > 100'000) visit = minutes;
    jump(minutes * 1min);
    year.jump(minutes * 60);
    return fmt::format("the clock jumps by {} minutes", minutes);
  }

  std::string change_at_display(model::Sign& sign, const std::string& id) {
    const std::string code = std::array{"POW", "VOL", "BRI"}.at(static_cast<std::size_t>(any_of(3)));
    if (!sign.is_plugged_in || (code != "POW" && sign.shows["POW"] == 0)) return "nothing";
    sign.shows[code] = code == "POW" ? 1 - sign.shows[code] : any_of(100);
    site(id).panel().set(code, static_cast<std::uint8_t>(sign.shows[code]), gateway->rig.now);
    // In place of a poll, a year of which would take long.
    if (is_running()) gateway->send(driver::Source::cli, id, "get", fmt::format(R"(["{}"])", code));
    return fmt::format("someone sets {} to {}", code, sign.shows[code]);
  }

  std::string request(model::Sign& sign, const std::string& id) {
    const std::string code = std::array{"POW", "VOL", "BRI"}.at(static_cast<std::size_t>(any_of(3)));
    const int value = code == "POW" ? any_of(2) : 1 + any_of(30);
    gateway->send(driver::Source::mqtt, id, "set", fmt::format(R"({{"{}":{}}})", code, value));
    if (!sign.forced().contains(code)) {
      sign.owed.erase(code);
      if (code == "POW" && value == 1) sign.was_seen_off = false;
      if (sign.is_plugged_in && (code == "POW" || sign.shows["POW"] == 1)) {
        sign.shows[code] = value;
        sign.saved.erase(code);
        if (code != "POW") sign.writes.push_back(fmt::format("{}={}", code, value));
      }
    }
    return fmt::format("a request sets {} to {}", code, value);
  }

  std::string override_or_release(model::Sign& sign, const std::string& id) {
    const bool releases = !sign.override.empty() && any_of(3) > 0;
    sign.override =
        releases ? "" : std::array{"all-hands", "loud", "blackout"}.at(static_cast<std::size_t>(any_of(3)));
    sign.override_seconds_left =
        releases || any_of(3) == 0 ? std::nullopt : std::optional{60L * any_of(600) + 75};
    const auto value =
        releases ? "RELEASE"
                 : sign.override +
                       (sign.override_seconds_left ? fmt::format(" {}s", *sign.override_seconds_left) : "");
    gateway->send(driver::Source::mqtt, id, "set", fmt::format(R"({{"OVERRIDE":"{}"}})", value));
    return "override " + value;
  }

  std::string let_something_happen() {
    const auto which = static_cast<std::size_t>(any_of(2));
    auto& sign = year.signs[which];
    const auto& id = ids.at(which);
    const int dice = any_of(100);
    if (!is_running() && dice < 70) {
      year.is_running = true;
      restart();
      return "the gateway starts";
    }
    if (is_running() && visit != 0) return jump_the_clock();
    if (sign.is_plugged_in ? dice % 25 == 0 : dice % 5 != 1) {
      site(id).plugged_in = sign.is_plugged_in = !sign.is_plugged_in;
      return id + (sign.is_plugged_in ? " is plugged in" : " is unplugged");
    }
    if (!is_running() || dice < 25) return id + ": " + change_at_display(sign, id);
    if (dice < 45) return id + ": " + request(sign, id);
    if (dice < 65) return id + ": " + override_or_release(sign, id);
    if (dice < 80 && sign.is_scheduled && (sign.is_paused || dice < 69)) {
      sign.is_paused = !sign.is_paused;
      gateway->send(driver::Source::mqtt, id, "set",
                    sign.is_paused ? R"({"SCHEDULE":"OFF"})" : R"({"SCHEDULE":"ON"})");
      return id + (sign.is_paused ? " is paused" : " is resumed");
    }
    if (dice < 86) return reload();
    if (dice < 90) return jump_the_clock();
    crash();
    year.is_running = false;
    forget_what_was_seen();
    return "the gateway crashes";
  }

  // The writes show a time that is applied twice, even where that changes nothing.
  bool matches_the_model() {
    for (std::size_t which = 0; which < ids.size(); ++which) {
      auto& sign = year.signs[which];
      model::Settings shown;
      for (const auto& [code, value] : sign.shows)
        shown[code] = site(ids.at(which)).panel().get(code, gateway->rig.now);
      EXPECT_EQ(shown, sign.shows) << ids.at(which);
      auto written = writes(ids.at(which));
      std::erase_if(written, [](const std::string& write) { return write.starts_with("POW"); });
      EXPECT_THAT(written, ::testing::UnorderedElementsAreArray(std::exchange(sign.writes, {})))
          << ids.at(which);
    }
    return !HasFailure();
  }

  const std::array<std::string, 2> ids{"new", "old"};
  const char* seed = std::getenv("YEAR_SEED");
  std::mt19937 random{static_cast<unsigned>(text::whole_number(seed ? seed : "2027").value()) +
                      static_cast<unsigned>(GetParam().size())};
  model::Year year;
  int timeout = 1500;
  long visit = 0;  // minutes by which the clock is years ahead
};

TEST_P(AYear, LeavesEachDisplayAsTheModelSays) {
  std::vector<std::string> story;
  auto turn = gateway->rig.now;
  configure(yaml());
  for (const auto end = turn + std::chrono::days{366}; turn < end;) {
    const auto minutes = 2 + any_of(any_of(2) == 0 ? 60 : 600);
    run_for((turn += minutes * 1min) - gateway->rig.now);
    year.pass(60L * minutes);
    const auto last = std::span(story).last(std::min<std::size_t>(story.size(), 30));
    ASSERT_TRUE(matches_the_model()) << text::join({last.begin(), last.end()}, "\n") << "\nand it is "
                                     << year.face_at(year.clock);
    const auto face = year.face_at(year.clock);
    story.push_back(fmt::format("{} {}", ::testing::PrintToString(face), let_something_happen()));
    year.serve();
  }
  EXPECT_GT(year.times_run, 1000);
  for (const auto* kind :
       {"crashes", "unplugged", "jumps by -", "reload", "paused", "RELEASE", "someone", "a request"})
    EXPECT_GT(
        std::ranges::count_if(story, [&](const auto& line) { return line.find(kind) != std::string::npos; }),
        10)
        << kind;
}

INSTANTIATE_TEST_SUITE_P(In, AYear, ::testing::Values("Europe/Berlin", "America/Santiago", "Asia/Kolkata"),
                         [](const auto& zone) { return zone.param.substr(zone.param.find('/') + 1); });

}  // namespace
}  // namespace planar::testing
