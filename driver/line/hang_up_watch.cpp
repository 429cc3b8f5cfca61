#include "driver/line/hang_up_watch.hpp"

#include <utility>

namespace planar::driver {
namespace {

constexpr int hang_ups_to_warn = 3;
constexpr Duration time_to_forget = 10min;
constexpr Duration between_warnings = 1h;
constexpr Duration time_to_switch = 30s;
constexpr Duration at_once = 30ms;

}  // namespace

bool HangUpWatch::hung_up(const HangUp& hang_up, Time now) {
  // A connection that never worked shows some other fault, such as a converter that has lost its serial port.
  const bool has_other_cause =
      is_habit(hang_up) || hang_up.replies == 0 || now - power_written_at_ < time_to_switch;
  if (has_other_cause && !hang_up.blames_another_user) return false;
  if (now - std::exchange(last_at_, now) > time_to_forget) count_ = 0;
  if (++count_ < hang_ups_to_warn || now - warned_at_ < between_warnings) return false;
  warned_at_ = now;
  count_ = 0;
  return true;
}

bool HangUpWatch::is_habit(const HangUp& hang_up) {
  if (hang_up.replies == 1 && hang_up.quiet < at_once) return true;
  const auto difference = std::chrono::abs(hang_up.quiet - std::exchange(last_quiet_, hang_up.quiet));
  // Converters count their idle time coarsely, so it may vary by a tenth.
  return hang_up.quiet > 3 * at_once && difference < at_once + hang_up.quiet / 10;
}

}  // namespace planar::driver
