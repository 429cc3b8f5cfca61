#include "driver/state/time_zone.hpp"

#include <cstdlib>
#include <ctime>
#include <filesystem>

#include <cctz/time_zone.h>
#include <regex.h>

#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

using Seconds = std::chrono::sys_seconds;
using Offset = Expected<std::chrono::seconds>;

// A host with no battery for its clock starts in 1970, or in the year that its system was built. The
// displays keep two digits of the year.
constexpr std::chrono::year first_believable_year{2026};
constexpr std::chrono::year last_believable_year{2099};
constexpr const char* system_zone_file = "/etc/localtime";

std::optional<std::chrono::seconds> offset_by_name(const std::string& name, Seconds time) {
  cctz::time_zone zone;
  if (!cctz::load_time_zone(name, &zone)) return std::nullopt;
  return std::chrono::seconds{zone.lookup(time).offset};
}

// Such as CET-1CEST,M3.5.0,M10.5.0/3. The C library takes whatever it can't parse for UTC, so the form is
// checked here. <regex> would add a third of a megabyte to the program.
bool is_posix_rule(const std::string& rule) {
  const std::string name = "([A-Za-z]{3,}|<[A-Za-z0-9+-]{3,}>)";
  const std::string offset = "[+-]?([01]?[0-9]|2[0-4])(:[0-5][0-9]){0,2}";
  const std::string change =
      ",(M(1[0-2]|[1-9])\\.[1-5]\\.[0-6]|J?[0-9]{1,3})(/[+-]?[0-9]{1,3}(:[0-5][0-9]){0,2})?";
  const auto pattern = fmt::format("^{0}{1}({0}({1})?{2}{2})?$", name, offset, change);
  static const auto compiled = [&] {
    regex_t result{};
    if (::regcomp(&result, pattern.c_str(), REG_EXTENDED | REG_NOSUB) != 0) throw std::bad_alloc();
    return result;
  }();
  return ::regexec(&compiled, rule.c_str(), 0, nullptr, 0) == 0;
}

Offset offset_by_rule(const std::string& rule, Seconds time) {
  ::tzset();
  const std::time_t since_epoch = time.time_since_epoch().count();
  std::tm local{};
  ::localtime_r(&since_epoch, &local);
  const auto upper = text::upper(rule);
  const bool may_mean_the_opposite = upper.starts_with("UTC") || upper.starts_with("GMT") ||
                                     (!rule.starts_with('<') && rule.find('+') != std::string::npos);
  if (local.tm_gmtoff != 0 && may_mean_the_opposite && rule.find(',') == std::string::npos) {
    return planar::fail(
        "TZ is {}, whose sign the system reads the other way round than people do; give a zone such as "
        "Europe/Berlin",
        text::quoted(rule));
  }
  return std::chrono::seconds{local.tm_gmtoff};
}

Offset offset_of_host(Seconds time) {
  const char* variable = std::getenv("TZ");
  if (!variable) {
    if (const auto offset = offset_by_name(system_zone_file, time)) return *offset;
    std::error_code ignored;
    if (!std::filesystem::exists(std::filesystem::symlink_status(system_zone_file, ignored))) return 0s;
    return planar::fail("{} is not a time zone that can be read; install tzdata, or set TZ",
                        system_zone_file);
  }
  const std::string zone(variable[0] == ':' ? variable + 1 : variable);
  if (const auto offset = offset_by_name(zone, time)) return *offset;
  if (is_posix_rule(zone)) return offset_by_rule(zone, time);
  return planar::fail(
      "TZ is {}, which is not an installed time zone such as Europe/Berlin; correct it, or set `timezone`",
      text::quoted(zone));
}

}  // namespace

bool is_time_zone(const std::string& name) { return offset_by_name(name, Seconds{}).has_value(); }

void tidy_tz_variable() {
  const char* variable = std::getenv("TZ");
  if (!variable) return;
  auto zone = text::unquote(variable);
  if (zone.size() >= 2 && zone.starts_with('\'') && zone.ends_with('\''))
    zone = zone.substr(1, zone.size() - 2);
  if (zone.empty()) {
    ::unsetenv("TZ");
  } else {
    ::setenv("TZ", std::string(zone).c_str(), 1);
  }
}

Expected<LocalTime> local_time(const std::string& zone, WallTime time) {
  const auto year = std::chrono::year_month_day{std::chrono::floor<std::chrono::days>(time)}.year();
  if (year < first_believable_year || year > last_believable_year)
    return planar::fail("this host's clock says {}, which can't be right", static_cast<int>(year));
  return in_time_zone(zone, time);
}

Expected<LocalTime> in_time_zone(const std::string& zone, WallTime time) {
  const auto utc = std::chrono::floor<std::chrono::seconds>(time);
  const auto shifted = [&](std::chrono::seconds offset) {
    return LocalTime{utc.time_since_epoch() + offset};
  };
  if (zone.empty()) return offset_of_host(utc).map(shifted);
  if (const auto offset = offset_by_name(zone, utc)) return shifted(*offset);
  return planar::fail("the time zone {} is not installed", text::quoted(zone));
}

// No zone is a day from UTC, so the offsets of a day before and a day after are the two that may hold.
Expected<WallTime> first_moment_at(const std::string& zone, LocalTime time) {
  const Seconds as_utc{time.time_since_epoch()};
  const auto before = in_time_zone(zone, as_utc - 24h);
  const auto after = in_time_zone(zone, as_utc + 24h);
  if (!before || !after) return tl::unexpected(before ? after.error() : before.error());
  const Seconds by_offset_before = as_utc - 24h + (time - *before);
  const Seconds by_offset_after = as_utc + 24h + (time - *after);
  if (by_offset_before == by_offset_after) return by_offset_before;

  auto early = std::min(by_offset_before, by_offset_after);
  auto late = std::max(by_offset_before, by_offset_after);
  const auto has_come = [&](Seconds moment) { return in_time_zone(zone, moment).value_or(time) >= time; };
  if (has_come(early)) return early;
  while (late - early > 1s) {
    const auto middle = early + (late - early) / 2;
    (has_come(middle) ? late : early) = middle;
  }
  return late;
}

bool host_zone_is_utc_by_default() {
  const auto is_utc_in = [](std::chrono::month month) {
    return offset_of_host(std::chrono::sys_days{first_believable_year / month / 1}) == 0s;
  };
  return !std::getenv("TZ") && is_utc_in(std::chrono::January) && is_utc_in(std::chrono::July);
}

}  // namespace planar::driver
