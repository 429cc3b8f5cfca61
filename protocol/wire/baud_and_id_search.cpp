#include "protocol/wire/baud_and_id_search.hpp"

#include <algorithm>

namespace planar::protocol {

BaudAndIdSearch::BaudAndIdSearch(const std::vector<int>& bauds,
                                 const std::vector<std::uint8_t>& monitor_ids) {
  for (const int baud : bauds) {
    for (const auto id : monitor_ids) candidates_.push_back({baud, id});
  }
}

void BaudAndIdSearch::prefer(BaudAndId baud_and_id) {
  std::erase(candidates_, baud_and_id);
  candidates_.insert(candidates_.begin(), baud_and_id);
  next_ = 0;
}

// Waiting the full time-out for each of up to eight candidates would be too slow to notice a display's
// return. So in each round only the best candidate and one other get the full time. The others take turns at
// that, so a display that answers slowly is still found in the end.
Duration BaudAndIdSearch::time_to_wait(Duration timeout) const {
  const bool in_full = next_ == 0 || next_ == 1 + rounds_ % (candidates_.size() - 1);
  return in_full ? timeout : std::min<Duration>(timeout, 400ms);
}

void BaudAndIdSearch::missed() {
  next_ = (next_ + 1) % candidates_.size();
  if (next_ == 0) ++rounds_;
}

}  // namespace planar::protocol
