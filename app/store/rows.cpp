#include "app/store/rows.hpp"

#include "driver/state/calendar.hpp"
#include "protocol/support/duration_text.hpp"
#include "protocol/support/text.hpp"

namespace planar::app {

Expected<WallTime> parse_moment(std::string_view name, std::string_view text, Edge edge, WallTime now) {
  if (const auto duration = parse_duration(text)) return std::max(now - *duration, WallTime{});
  if (const auto time = driver::parse_timestamp(text)) return *time;
  if (const auto date = driver::parse_date(text))
    return driver::first_moment_at("", *date + std::chrono::days{edge == Edge::end ? 1 : 0});
  return fail("{} must be like 24h, 7d, 2026-12-25 or 2026-12-25T10:15:00Z, not {}", name,
              text::quoted(text));
}

}  // namespace planar::app
