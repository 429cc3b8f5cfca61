#include "driver/state/calendar.hpp"

#include <cctz/time_zone.h>
#include <fmt/chrono.h>

#include "protocol/support/text.hpp"

namespace planar::driver {

bool is_within_clocks_range(LocalTime time) {
  const auto year = std::chrono::year_month_day{std::chrono::floor<std::chrono::days>(time)}.year();
  return year >= std::chrono::year{2000} && year <= std::chrono::year{2099};
}

protocol::Bytes clock_bytes(LocalTime time) {
  const auto midnight = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date{midnight};
  const std::chrono::hh_mm_ss of_day{time - midnight};
  const auto byte = [](auto number) { return static_cast<std::uint8_t>(number); };
  return {byte(static_cast<int>(date.year()) % 100), byte(static_cast<unsigned>(date.month())),
          byte(static_cast<unsigned>(date.day())), byte(of_day.hours().count()),
          byte(of_day.minutes().count())};
}

std::optional<Drift> measure_drift(protocol::ByteView clock, LocalTime now) {
  const auto date = std::chrono::year{2000 + clock[0]} / clock[1] / clock[2];
  if (clock[0] > 99 || !date.ok() || clock[3] > 23 || clock[4] > 59) return std::nullopt;
  const auto shown =
      std::chrono::local_days{date} + std::chrono::hours{clock[3]} + std::chrono::minutes{clock[4]};
  // The display's own time lies somewhere in the minute that it shows.
  return Drift{(shown - std::chrono::floor<std::chrono::minutes>(now)).count(),
               shown - now >= 1min || now - (shown + 1min) >= 1min};
}

std::string timestamp_text(WallTime time) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
  return fmt::format("{:%FT%T}.{:03}Z", fmt::gmtime(std::chrono::system_clock::to_time_t(seconds)),
                     (time - seconds) / 1ms);
}

std::optional<WallTime> parse_timestamp(std::string_view text) {
  // In nanoseconds, a far year would overflow.
  std::chrono::sys_seconds seconds;
  WallTime time;
  const auto parse = [&](auto& into) {
    return cctz::parse("%Y-%m-%dT%H:%M:%E*S%Ez", std::string(text), cctz::utc_time_zone(), &into);
  };
  constexpr std::chrono::sys_days last_day = std::chrono::year{2199} / 12 / 31;
  if (!parse(seconds) || seconds < std::chrono::sys_seconds{} || seconds > last_day || !parse(time))
    return std::nullopt;
  return time;
}

std::optional<std::chrono::local_days> parse_date(std::string_view text) {
  const auto midnight = parse_timestamp(fmt::format("{}T00:00:00Z", text));
  if (!midnight) return std::nullopt;
  return std::chrono::local_days{std::chrono::floor<std::chrono::days>(*midnight).time_since_epoch()};
}

std::string date_text(std::chrono::local_days day) {
  const auto midnight = timestamp_text(std::chrono::sys_days{day.time_since_epoch()});
  return midnight.substr(0, midnight.find('T'));
}

std::optional<std::chrono::seconds> parse_time_of_day(std::string_view text) {
  const auto fields = text::split(text, ':');
  if (fields.size() != 2 && fields.size() != 3) return std::nullopt;
  std::chrono::seconds time{};
  std::chrono::seconds unit = 1h;
  for (const auto field : fields) {
    const bool is_hour = unit == 1h;
    const bool has_its_length = field.size() == 2 || (is_hour && field.size() == 1);
    if (!has_its_length || field.find_first_not_of("0123456789") != std::string_view::npos)
      return std::nullopt;
    const auto number = text::whole_number(field).value();
    if (number >= (is_hour ? 24 : 60)) return std::nullopt;
    time += number * unit;
    unit /= 60;
  }
  return time;
}

std::string time_of_day_text(std::chrono::seconds time) {
  const auto minutes = fmt::format("{:02}:{:02}", time / 1h, time % 1h / 1min);
  return time % 1min == 0s ? minutes : fmt::format("{}:{:02}", minutes, time % 1min / 1s);
}

}  // namespace planar::driver
