#include "protocol/support/duration_text.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "protocol/support/text.hpp"

namespace planar {
namespace {

constexpr std::array<std::pair<std::string_view, std::chrono::milliseconds>, 6> units{
    {{"d", 24h}, {"h", 1h}, {"m", 1min}, {"min", 1min}, {"s", 1s}, {"ms", 1ms}}};

}  // namespace

Expected<Duration> parse_duration(std::string_view text) {
  const auto lowered = text::lower(text::trim(text));
  const auto digits = std::min(lowered.find_first_not_of("0123456789."), lowered.size());
  const auto number = text::canonical_number(lowered.substr(0, digits));
  const auto suffix = text::trim(std::string_view(lowered).substr(digits));
  if (number == "0" && suffix.empty()) return Duration{};
  for (const auto& [name, unit] : units) {
    if (!number || suffix != name || number->size() > 9) continue;
    double count = 0;
    std::from_chars(number->data(), number->data() + number->size(), count);
    const std::chrono::milliseconds duration{std::llround(count * static_cast<double>(unit.count()))};
    if (duration <= std::chrono::milliseconds{longest_duration / 1ms}) return duration;
  }
  return fail("{} is not a duration such as 1500ms, 2s, 5m or 30d", text::quoted(text));
}

std::string duration_text(Duration duration) {
  for (const auto& [name, unit] : units) {
    // Up to a week, it is written in hours.
    if (unit == 24h && duration <= 168h) continue;
    if (duration >= unit && duration % unit == Duration{}) return fmt::format("{}{}", duration / unit, name);
  }
  return fmt::format("{}ms", duration / 1ms);
}

}  // namespace planar
