#include "driver/automation/steward.hpp"

namespace planar::driver {

void Steward::follow(AgendaPtr agenda, Ledger& ledger) {
  if (auto* docket = edit_docket()) {
    docket->follow(std::move(agenda));
  } else {
    docket_ = std::make_unique<Docket>(parts_, std::move(agenda), ledger);
  }
}

// What is kept goes before what is written once, so that a held input is right before a power-off. But a
// power-off is last of all.
std::optional<Step> Steward::next() {
  has_asked_enforcer_ = false;
  auto* docket = busy_docket();
  if (docket) {
    if (auto read = docket->prepare()) return read;
    if (!docket->lets_write()) return std::nullopt;
  }
  has_asked_enforcer_ = true;
  auto correction = enforcer_.correction();
  const bool can_wait = !correction || correction->wish.turns_off();
  auto errand = docket && can_wait ? docket->next_errand() : std::nullopt;
  if (docket && docket->is_idle()) idle_at_ = parts_.state.revision();
  auto step = errand ? std::move(errand) : std::move(correction);
  if (step && step->wish.turns_off() && step->wish.origin.source != Source::hold &&
      takes_settings(parts_.channel)) {
    if (auto codes = enforcer_.take_unread(); !codes.empty())
      return Step{.purpose = Step::Purpose::look, .codes = std::move(codes)};
  }
  return step;
}

Time Steward::deadline() const {
  const auto* docket = busy_docket();
  return std::min(has_asked_enforcer_ ? enforcer_.deadline() : never,
                  docket ? docket->step_deadline() : never);
}

bool Steward::finished(const Step& step, const Result& result) {
  if (step.purpose != Step::Purpose::keep) return edit_docket()->finished(step, result);
  enforcer_.finished(step.wish, result);
  if (auto* docket = edit_docket()) docket->note_correction(step.wish, result);
  return !result.ok() && result.errors.front().code != ErrorCode::cancelled;
}

}  // namespace planar::driver
