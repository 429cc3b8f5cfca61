#include "driver/request/request_queue.hpp"

#include <algorithm>

namespace planar::driver {

bool QueuedRequest::sets_power() const {
  return request.verb != Request::Verb::get &&
         std::ranges::count(request.entries, protocol::power_code, &Entry::command) > 0;
}

std::optional<QueuedRequest> RequestQueue::take_superseded_by(const QueuedRequest& newer) {
  if (!newer.is_plain) return std::nullopt;
  const auto& setting = newer.request.entries.front().command;
  for (auto older = waiting_.rbegin(); older != waiting_.rend(); ++older) {
    const auto& entries = older->request.entries;
    const bool concerns_setting =
        entries.empty() || std::ranges::count(entries, setting, &Entry::command) > 0;
    if (older->is_plain && concerns_setting) return take(std::next(older).base());
    const bool independent =
        older->is_plain || (older->request.verb == Request::Verb::get && !concerns_setting);
    // Every other request depends on power, so none is reordered against it.
    if (!independent || setting == protocol::power_code || entries.front().command == protocol::power_code)
      break;
  }
  return std::nullopt;
}

QueuedRequest RequestQueue::pop() {
  auto first = std::move(waiting_.front());
  waiting_.pop_front();
  return first;
}

QueuedRequest RequestQueue::take_next() {
  if (!waiting_.front().found_off) return pop();
  const auto power = std::ranges::find_if(waiting_, &QueuedRequest::sets_power);
  if (power == waiting_.end() || !power->wakes) return pop();
  if (power->request.entries.size() == 1) return *take(power);
  // Its other settings are newer than those ahead of it, and must not be overwritten by them. So it keeps its
  // place, and only its power-on is made early. A TOGGLE in it would then turn the display off again.
  auto& entry = *std::ranges::find(power->request.entries.edit(), protocol::power_code, &Entry::command);
  entry.value = "ON";
  power->wakes = false;
  power->power_on_went_ahead = true;
  return {.request = {.verb = Request::Verb::set_one,
                      .entries = {entry},
                      .origin = power->request.origin,
                      .arrived = power->request.arrived},
          .since = power->since,
          .wakes = true,
          .is_early_power_on = true};
}

std::optional<QueuedRequest> RequestQueue::take_owner_of_early_power_on() {
  return take(std::ranges::find_if(waiting_, &QueuedRequest::power_on_went_ahead));
}

std::optional<QueuedRequest> RequestQueue::take_expired(Time now) {
  return take(std::ranges::find_if(waiting_, [&](const auto& queued) { return queued.expires_at() <= now; }));
}

std::optional<QueuedRequest> RequestQueue::take(std::list<QueuedRequest>::iterator place) {
  if (place == waiting_.end()) return std::nullopt;
  waiting_.splice(waiting_.begin(), waiting_, place);
  return pop();
}

Time RequestQueue::next_expiry() const {
  return empty() ? never : std::ranges::min_element(waiting_, {}, &QueuedRequest::expires_at)->expires_at();
}

Time RequestQueue::held_until() const {
  if (empty() || !waiting_.front().found_off || std::ranges::any_of(waiting_, &QueuedRequest::sets_power))
    return long_ago;
  return waiting_.front().since + wait_for_power_on;
}

bool RequestQueue::has_wake() const { return std::ranges::any_of(waiting_, &QueuedRequest::wakes); }

}  // namespace planar::driver
