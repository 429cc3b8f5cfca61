#include "protocol/wire/pacer.hpp"

namespace planar::protocol {
namespace {

constexpr Duration narrowest = 50ms;
constexpr int most_answers_to_narrow = 1280;
constexpr int losses_in_a_run = 3;
constexpr Duration about_the_same = 10ms;

}  // namespace

void Pacer::answered(Duration pause, bool after_write) {
  // The first answer after a loss is left out: the display had the whole time-out to rest before that
  // request, so its `pause` says nothing about how short a gap is safe.
  if (answers_since_loss_ > 0) {
    if (pause < 1ms) pause = {};
    shortest_answered_ = std::min(shortest_answered_, pause);
    auto& evidence = evidence_[after_write ? 1 : 0];
    evidence.works = std::min(evidence.works, pause);
    if (pause <= evidence.lost_at + about_the_same) evidence.losses = 0;
  }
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

void Pacer::lost(Duration pause, bool after_write) {
  auto& evidence = evidence_[after_write ? 1 : 0];
  if (pause >= widest) {
    for (auto& each : evidence_) each.losses = 0;
    undo_widening();
    return;
  }
  const bool by_chance = is_chance(pause, evidence);
  shortest_answered_ = widest;
  answers_since_loss_ = 0;
  if (by_chance) return;
  evidence = {};
  if (gap_before_narrowing_ > gap_)
    answers_to_narrow_ = std::min(answers_to_narrow_ * 4, most_answers_to_narrow);
  gap_ = std::clamp(gap_ * 2, narrowest, widest);
  gap_before_narrowing_ = {};
  answers_ = 0;
}

bool Pacer::is_chance(Duration pause, Evidence& evidence) const {
  if (pause < evidence.works) return false;
  // A request that follows a loss came after a whole time-out, so it was not early.
  if (answers_since_loss_ == 0) return true;
  evidence.lost_at = pause;
  return ++evidence.losses < losses_in_a_run;
}

void Pacer::undo_widening() { gap_ = gap_before_loss_; }

}  // namespace planar::protocol
