#include "driver/automation/steward.hpp"

namespace planar::driver {

void Steward::follow(AgendaPtr agenda, Ledger& ledger) {
  if (docket_) {
    docket_->follow(std::move(agenda));
  } else {
    docket_ = std::make_unique<Docket>(parts_, std::move(agenda), ledger);
  }
}

// What is kept goes before what is written once, so that a held input is right before a power-off. But
// an override's power-off is last of all.
std::optional<Step> Steward::next() {
  has_asked_enforcer_ = false;
  if (docket_) {
    if (auto read = docket_->prepare()) return read;
    if (!docket_->lets_write()) return std::nullopt;
  }
  has_asked_enforcer_ = true;
  auto correction = enforcer_.correction();
  const bool can_wait =
      !correction || (correction->wish.turns_off() && correction->wish.origin.source == Source::override);
  auto errand = docket_ && can_wait ? docket_->next_errand() : std::nullopt;
  auto step = errand ? std::move(errand) : std::move(correction);
  if (step && can_wait && step->wish.turns_off() && takes_settings(parts_.channel)) {
    if (auto codes = enforcer_.take_unread(); !codes.empty())
      return Step{.purpose = Step::Purpose::look, .codes = std::move(codes)};
  }
  return step;
}

Time Steward::deadline() const {
  return std::min(has_asked_enforcer_ ? enforcer_.deadline() : never,
                  docket_ ? docket_->step_deadline() : never);
}

bool Steward::finished(const Step& step, const Result& result) {
  if (step.purpose != Step::Purpose::keep) return docket_->finished(step, result);
  enforcer_.finished(step.wish, result);
  if (docket_) docket_->note_correction(step.wish, result);
  return !result.ok() && result.errors.front().code != ErrorCode::cancelled;
}

}  // namespace planar::driver
