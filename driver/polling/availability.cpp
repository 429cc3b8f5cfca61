#include "driver/polling/availability.hpp"

#include <algorithm>

namespace planar::driver {
namespace {

// A display is announced once its settings are read, so that nobody is shown stale ones, or after this long.
constexpr Duration longest_first_read = 1500ms;

}  // namespace

void Availability::update(DisplayState& state, const Channel& channel, bool has_read_everything) {
  const auto now = channel.now();
  const auto answering = channel.presence().answering();
  if (answering == false)
    log_.failed(fmt::format("{}: {}", state.id(), channel.unavailable_error().message), now);
  if (answering != true || state.online() == true) {
    online_at_ = never;
    if (answering == false) state.set_online(false);
    return;
  }

  online_at_ = std::min(online_at_, now + longest_first_read);
  const bool is_fresh = channel.phase() == Phase::standby || (state.is_identified() && has_read_everything);
  if (!is_fresh && now < online_at_) return;
  online_at_ = never;
  log_.recovered(fmt::format("{}: the display answers again", state.id()));
  state.set_online(true);
}

}  // namespace planar::driver
