// Compares a display's clock, which has no seconds and no time zone, with the real time.
#pragma once

#include <optional>

#include "driver/state/time_zone.hpp"
#include "protocol/support/bytes.hpp"

namespace planar::driver {

bool is_within_clocks_range(LocalTime time);
// Year, month, day, hour and minute, as a display has them.
protocol::Bytes clock_bytes(LocalTime time);

struct Drift {
  long minutes = 0;            // that the display is ahead
  bool over_a_minute = false;  // for certain, although the display's seconds are unknown
};

// Empty where the display's date is impossible.
std::optional<Drift> measure_drift(protocol::ByteView clock, LocalTime now);

// In UTC, like 2026-12-22T14:05:09.120Z.
std::string timestamp_text(WallTime time);
// Takes the same form, or one with another offset than Z.
std::optional<WallTime> parse_timestamp(std::string_view text);
// Takes one like 2026-12-22.
std::optional<std::chrono::local_days> parse_date(std::string_view text);
std::string date_text(std::chrono::local_days day);
// Takes one like 7:00 or 19:00:30, and gives the time after midnight.
std::optional<std::chrono::seconds> parse_time_of_day(std::string_view text);
// Like 07:00, with seconds only where it has any.
std::string time_of_day_text(std::chrono::seconds time);

}  // namespace planar::driver
