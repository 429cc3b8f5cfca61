// Chooses the baud rate and monitor id to try next on a display that is not answering.
#pragma once

#include <cstdint>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::protocol {

struct BaudAndId {
  int baud = 0;  // unused over TCP
  std::uint8_t monitor_id = 1;

  bool operator==(const BaudAndId&) const = default;
};

class BaudAndIdSearch {
 public:
  // Each list has the likeliest first.
  BaudAndIdSearch(const std::vector<int>& bauds, const std::vector<std::uint8_t>& monitor_ids);

  // The one that last worked, or the likeliest.
  BaudAndId best() const { return candidates_.front(); }
  void prefer(BaudAndId baud_and_id);

  BaudAndId candidate() const { return candidates_[next_]; }
  Duration time_to_wait(Duration timeout) const;
  void missed();

  bool between_rounds() const { return next_ == 0; }
  bool has_tried_all() const { return rounds_ > 0; }

 private:
  std::vector<BaudAndId> candidates_;
  std::size_t next_ = 0;
  std::size_t rounds_ = 0;
};

}  // namespace planar::protocol
