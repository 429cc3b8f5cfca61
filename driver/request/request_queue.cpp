#include "driver/request/request_queue.hpp"

#include <algorithm>

namespace planar::driver {

std::optional<QueuedRequest> RequestQueue::take_superseded_by(const QueuedRequest& newer) {
  if (!newer.is_plain) return std::nullopt;
  const auto& setting = newer.request.entries.front().command;
  for (auto older = waiting_.rbegin(); older != waiting_.rend(); ++older) {
    const auto& entries = older->request.entries;
    const bool concerns_setting =
        entries.empty() || std::ranges::count(entries, setting, &Entry::command) > 0;
    if (older->is_plain && concerns_setting) {
      auto taken = std::move(*older);
      waiting_.erase(std::next(older).base());
      return taken;
    }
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

bool RequestQueue::has_wake() const { return std::ranges::any_of(waiting_, &QueuedRequest::wakes); }

}  // namespace planar::driver
