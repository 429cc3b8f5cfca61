// What the manual says of schedules, overrides and holds, as a brute-force walk through time. It shares no
// code with the gateway: it looks at the clock's face every 15 seconds, and keeps plain maps.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <cctz/time_zone.h>

namespace planar::testing::model {

using Settings = std::map<std::string, int>;  // with the bytes on the wire
inline constexpr long tick = 15;
inline constexpr long seconds_in_a_day = 86400;

struct Time {
  std::string days;  // Monday first, with a dash for each day that it leaves out
  int minute = 0;
  std::string scene;
  std::optional<int> until_minute{};
};

struct Owed {
  int value = 0;
  long since = 0;
  std::optional<cctz::civil_second> until{};
  std::optional<long> seconds_left{};
};

struct Sign {
  std::map<std::string, Settings> scenes;
  Settings hold;
  Settings shows;
  bool is_scheduled = true;
  bool is_plugged_in = true;
  bool was_seen_off = false;
  bool is_paused = false;
  std::string override{};
  std::optional<long> override_seconds_left{};
  Settings saved{};
  std::map<std::string, Owed> owed{};
  std::vector<std::string> writes{};  // but those of power

  const Settings& forced() { return scenes[override]; }

  std::optional<int> take_wanted(const std::string& code) {
    if (forced().contains(code)) {
      saved.emplace(code, shows[code]);
      return shows[code] == forced().at(code) ? std::nullopt : std::optional{forced().at(code)};
    }
    if (hold.contains(code)) return shows[code] == hold[code] ? std::nullopt : std::optional{hold[code]};
    const auto value = once(code);
    if (value && !is_paused) owed.erase(code);
    if (value) saved.erase(code);
    return value;
  }

  std::optional<int> once(const std::string& code) {
    if (owed.contains(code) && !is_paused) return owed[code].value;
    return override.empty() && saved.contains(code) ? std::optional{saved[code]} : std::nullopt;
  }

  // What a running gateway does for it.
  void serve() {
    if (override.empty()) std::erase_if(saved, [&](const auto& each) { return hold.contains(each.first); });
    if (!is_plugged_in) {
      const auto power = forced().contains("POW") ? forced().at("POW") : once("POW");
      was_seen_off = was_seen_off && power != 1;
      if (was_seen_off && power == 0) take_wanted("POW");
      return;
    }
    const auto power = take_wanted("POW");
    if (power == 1) shows["POW"] = 1;
    for (const std::string code : {"MIN", "VOL", "BRI"}) {
      if (const auto value = shows["POW"] == 1 ? take_wanted(code) : std::nullopt)
        writes.push_back(code + '=' + std::to_string(shows[code] = *value));
    }
    if (power == 0) shows["POW"] = 0;
    was_seen_off = shows["POW"] == 0;
  }
};

struct Year {
  cctz::time_zone zone;
  std::vector<Time> times{};
  std::vector<std::pair<cctz::civil_day, cctz::civil_day>> closed{};
  std::vector<Sign> signs{};
  bool is_running = true;
  long clock = 0;
  long latest = 0;  // that the clock has shown
  cctz::civil_second latest_face{};
  int times_run = 0;

  cctz::civil_second face_at(long time) const {
    return cctz::convert(std::chrono::sys_seconds{std::chrono::seconds{time}}, zone);
  }
  void start_at(long time) { latest_face = face_at(latest = clock = time); }

  void pass(long seconds) {
    for (; seconds > 0; seconds -= tick) {
      clock += tick;
      bool has_news = follow_clock();
      for (auto& sign : signs) {
        if (sign.override_seconds_left) *sign.override_seconds_left -= tick;
        if (sign.override_seconds_left != 0) continue;
        sign.override = "";
        sign.override_seconds_left.reset();
        has_news = true;
      }
      if (has_news) serve();
    }
  }

  void serve() {
    for (auto& sign : signs) {
      if (is_running) sign.serve();
    }
  }

  void jump(long seconds) {
    clock += seconds;
    // Each weekly time comes round within that, closed days included, and replaces whatever came before.
    if (constexpr long enough = 22 * seconds_in_a_day; clock > latest + enough) {
      latest = clock - enough;
      latest_face = face_at(latest);
    }
    if (clock < latest - seconds_in_a_day) {
      start_at(clock);
      for (auto& sign : signs)
        std::erase_if(sign.owed, [&](const auto& each) { return each.second.since > clock; });
    }
    follow_clock();
  }

  bool follow_clock() {
    const int before = times_run;
    while (latest < clock) {
      const auto face = face_at(latest += tick);
      for (auto& sign : signs) {
        for (auto& [code, owed] : sign.owed) {
          if (owed.seconds_left && !sign.is_paused && sign.override.empty()) *owed.seconds_left -= tick;
        }
      }
      for (auto minute = cctz::civil_minute(latest_face) + 1; minute <= face; ++minute) run_times_at(minute);
      latest_face = std::max(latest_face, face);
      for (auto& sign : signs) {
        std::erase_if(sign.owed, [&](const auto& each) {
          return each.second.seconds_left == 0 || (each.second.until && *each.second.until <= latest_face);
        });
      }
    }
    return times_run != before;
  }

  void run_times_at(cctz::civil_minute minute) {
    const cctz::civil_day day(minute);
    for (const auto& time : times) {
      if (minute.hour() * 60 + minute.minute() != time.minute ||
          time.days[static_cast<std::size_t>(cctz::get_weekday(day))] == '-' ||
          std::ranges::any_of(closed,
                              [&](const auto& range) { return range.first <= day && day <= range.second; }))
        continue;
      ++times_run;
      for (auto& sign : signs) {
        for (const auto& [code, value] : sign.is_scheduled ? sign.scenes[time.scene] : Settings{}) {
          auto& owed = sign.owed[code] = {value, latest};
          if (time.until_minute) owed.until = minute + (*time.until_minute - time.minute + 1440) % 1440;
          if (!time.until_minute && code == "POW" && value == 0) owed.seconds_left = 7200;
        }
      }
    }
  }
};

}  // namespace planar::testing::model
