#include "protocol/link/lookup_queue.hpp"

#include <iterator>

namespace planar::protocol {

void LookupQueue::add(const std::shared_ptr<Lookup>& lookup) {
  (lookup->failed_last_time ? failed_ : usual_).push_back(lookup);
}

Time LookupQueue::advance(Time now, const Start& start) {
  const bool has_started_all = start_all(usual_, most_running, now, start) &&
                               start_all(failed_, most_running_for_failed_names, now, start);
  return has_started_all ? never : now + youth;
}

bool LookupQueue::start_all(Waiting& waiting, std::size_t limit, Time now, const Start& start) {
  for (; !waiting.empty(); waiting.pop_front()) {
    const auto lookup = waiting.front().lock();
    if (!lookup) continue;
    if (running_.size() >= limit || has_too_many_young(now) || !start(next_ticket_, lookup)) return false;
    running_.emplace(next_ticket_++, now);
  }
  return true;
}

bool LookupQueue::has_too_many_young(Time now) const {
  return running_.size() >= most_young && now - std::prev(running_.end(), most_young)->second < youth;
}

}  // namespace planar::protocol
