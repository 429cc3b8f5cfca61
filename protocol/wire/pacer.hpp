// Finds the pause (the gap) that a display needs between commands, since some firmware drops a command that
// comes too soon. A lost reply widens the gap, and a long run of answers narrows it again.
//
// A poor line loses replies too, and a wider gap would not help there. Such losses are scattered, whereas
// slow firmware drops every command that is early. So at a pause that has worked before, only a run of losses
// counts.
#pragma once

#include <algorithm>
#include <array>

#include "protocol/support/time.hpp"

namespace planar::protocol {

class Pacer {
 public:
  static constexpr Duration widest = 200ms;

  Duration gap() const { return gap_; }
  // A gap that is known to work. It is for a command that can't be retried, such as a key press, which must
  // not be the one that tests a narrower gap.
  Duration proven_gap() const { return std::max(gap_, shortest_answered_); }

  // `pause` is how long the line had been quiet before the request. Firmware may be slow only after a write.
  void answered(Duration pause, bool after_write = false);
  void lost(Duration pause, bool after_write = false);
  // Restores the gap from before the last losses, when they turn out to have had another cause, such as
  // standby or a pulled cable.
  void undo_widening();

 private:
  static constexpr int fewest_answers_to_narrow = 20;

  struct Evidence {
    Duration works = widest;  // the shortest pause that has been answered
    Duration lost_at{};       // the pause before the last loss
    int losses = 0;           // since a pause about as short was answered
  };

  bool is_chance(Duration pause, Evidence& evidence) const;

  std::array<Evidence, 2> evidence_{};  // after a read, and after a write
  Duration gap_{};
  Duration gap_before_loss_{};
  Duration gap_before_narrowing_{};
  Duration shortest_answered_ = widest;  // the shortest pause that has worked since the last loss
  int answers_ = 0;
  int answers_to_narrow_ = fewest_answers_to_narrow;  // answers in a row before a narrower gap is tried
  int answers_since_loss_ = 0;
};

}  // namespace planar::protocol
