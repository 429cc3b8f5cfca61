#include "driver/polling/availability.hpp"

#include <algorithm>
#include <utility>

#include "protocol/support/log.hpp"

namespace planar::driver {
namespace {

// A display is announced once its settings are read, so that nobody is shown stale ones, or after this long.
constexpr Duration longest_first_read = 1500ms;
// A display that is silent from the start may prove to be asleep, once the last run's record has been read.
constexpr Duration time_to_recall = 2s;

Status status_of(const DisplayState& state, const Channel& channel) {
  const auto phase = channel.phase();
  if (state.unit() == Unit::wrong) return Status::offline;
  // A pinned display is not said to be on until it has given its serial number.
  if (state.online() == true && phase == Phase::on && !state.is_own_unit())
    return state.status() == Status::on ? Status::on : Status::warming;
  if (state.online() == true)
    return phase == Phase::standby ? Status::standby : phase == Phase::warming ? Status::warming : Status::on;
  // A display on its way from sleep to being online is not lost in between. If it never gets there, it is.
  const bool was_asleep = state.status() == Status::asleep;
  const bool was_warming = state.status() == Status::warming;
  if (channel.presence().answering() == true)
    return was_asleep || was_warming || channel.presence().is_being_started() ? Status::warming
                                                                              : Status::offline;
  const bool is_being_woken = was_asleep && phase == Phase::warming;
  return state.is_known_off() || is_being_woken ? Status::asleep : Status::offline;
}

}  // namespace

void Availability::update(DisplayState& state, const Channel& channel, bool has_read_everything,
                          const Attribution* attribution) {
  // A warning that was held back goes before the news that the display answers again.
  if (state.status() && channel.presence().answering() == true) log_loss(state, channel, *state.status());
  update_online(state, channel, has_read_everything);
  if (!state.online()) return;
  const auto status = status_of(state, channel);
  if (status == Status::asleep && state.status() != status)
    log::info("{}: the display is off and silent, so it counts as asleep", state.id());
  log_loss(state, channel, status);
  if (status == state.status()) return;
  state.set_status(status, attribution ? std::optional{attribution->origin_of(status)} : std::nullopt);
}

void Availability::log_loss(const DisplayState& state, const Channel& channel, Status status) {
  const auto now = channel.now();
  const bool is_lost = status == Status::offline && channel.presence().answering() == false;
  if (is_lost) held_warning_ = fmt::format("{}: {}", state.id(), channel.unavailable_error().message);
  if (is_lost && !state.status()) warn_at_ = now + time_to_recall;
  if (is_lost && warn_at_ != never && now < warn_at_) return;
  warn_at_ = never;
  const auto warning = std::exchange(held_warning_, {});
  const bool was_only_asleep = status == Status::asleep || channel.presence().is_being_started();
  if (!warning.empty() && (is_lost || !was_only_asleep)) log_.failed(warning, now);
}

void Availability::update_online(DisplayState& state, const Channel& channel, bool has_read_everything) {
  const auto now = channel.now();
  const auto answering = state.unit() == Unit::wrong ? false : channel.presence().answering();
  const bool awaits_serial = !state.is_own_unit() && channel.phase() != Phase::standby;
  if (answering != true || state.online() == true || awaits_serial) {
    online_at_ = never;
    if (answering == false) state.set_online(false);
    return;
  }

  online_at_ = std::min(online_at_, now + longest_first_read);
  const bool is_fresh = channel.phase() == Phase::standby || (state.is_cleared() && has_read_everything);
  if (!is_fresh && now < online_at_) return;
  online_at_ = never;
  log_.recovered(fmt::format("{}: the display answers again", state.id()));
  state.set_online(true);
}

}  // namespace planar::driver
