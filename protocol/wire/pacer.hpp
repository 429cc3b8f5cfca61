// Finds the pause that a display needs between commands. Some firmware drops what comes too soon.
#pragma once

#include <algorithm>

#include "protocol/support/time.hpp"

namespace planar::protocol {

class Pacer {
 public:
  static constexpr Duration widest = 200ms;

  Duration gap() const { return gap_; }
  // For a command that can't be repeated, and so must not be the one to try a narrower gap.
  Duration proven_gap() const { return std::max(gap_, shortest_answered_); }

  // `pause` is how long the line had been quiet before the request.
  void answered(Duration pause);
  void lost(Duration pause);
  // The last losses had another cause, such as standby or a pulled cable.
  void undo_widening();

 private:
  static constexpr int fewest_answers_to_narrow = 20;

  Duration gap_{};
  Duration gap_before_loss_{};
  Duration gap_before_narrowing_{};
  Duration shortest_answered_ = widest;  // of the pauses since the last loss
  int answers_ = 0;
  int answers_to_narrow_ = fewest_answers_to_narrow;  // answers in a row before a narrower gap is tried
  int answers_since_loss_ = 0;
};

}  // namespace planar::protocol
