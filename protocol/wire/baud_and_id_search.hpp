// The search for the baud rate and monitor id at which a silent display answers.
#pragma once

#include <cstdint>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::protocol {

struct Tuning {
  int baud = 0;  // unused over TCP
  std::uint8_t monitor_id = 1;

  bool operator==(const Tuning&) const = default;
};

class Hunt {
 public:
  // Each list has the likeliest first.
  Hunt(const std::vector<int>& bauds, const std::vector<std::uint8_t>& monitor_ids);

  // The one that last worked, or the likeliest.
  Tuning best() const { return candidates_.front(); }
  void prefer(Tuning tuning);

  Tuning candidate() const { return candidates_[next_]; }
  Duration patience(Duration timeout) const;
  void missed();

  bool between_rounds() const { return next_ == 0; }
  bool has_tried_all() const { return rounds_ > 0; }

 private:
  std::vector<Tuning> candidates_;
  std::size_t next_ = 0;
  std::size_t rounds_ = 0;
};

}  // namespace planar::protocol
