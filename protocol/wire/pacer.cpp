#include "protocol/wire/pacer.hpp"

namespace planar::protocol {
namespace {

constexpr Duration narrowest = 50ms;
constexpr int most_answers_to_narrow = 1280;

}  // namespace

void Pacer::answered(Duration pause) {
  // The first answer after a loss is left out: the display had the whole time-out to rest before that
  // request, so its `pause` says nothing about how short a gap is safe.
  if (answers_since_loss_ > 0)
    shortest_answered_ = std::min(shortest_answered_, pause < 1ms ? Duration{} : pause);
  // A loss is usually followed by a read of POW and then the retry. If both are answered, the display was on
  // and reachable, so the short gap is taken as the cause and undo_widening() no longer goes back to it.
  if (answers_since_loss_ == 1) gap_before_loss_ = gap_;
  answers_since_loss_ = std::min(answers_since_loss_ + 1, 2);
  if (++answers_ < answers_to_narrow_) return;
  answers_ = 0;
  if (gap_ == Duration{}) answers_to_narrow_ = fewest_answers_to_narrow;
  gap_before_narrowing_ = gap_;
  gap_before_loss_ = gap_ = gap_ > narrowest ? gap_ / 2 : Duration{};
}

void Pacer::lost(Duration pause) {
  if (pause >= widest) {
    undo_widening();
    return;
  }
  if (gap_before_narrowing_ > gap_)
    answers_to_narrow_ = std::min(answers_to_narrow_ * 4, most_answers_to_narrow);
  gap_ = std::clamp(gap_ * 2, narrowest, widest);
  gap_before_narrowing_ = {};
  shortest_answered_ = widest;
  answers_ = answers_since_loss_ = 0;
}

void Pacer::undo_widening() { gap_ = gap_before_loss_; }

}  // namespace planar::protocol
