#include "driver/commands/unit_check.hpp"

namespace planar::driver {
namespace {

constexpr Duration between_checks_of_a_wrong_unit = 1s;
constexpr Duration trusted_for_reads = 200ms;
// A lossy line must not make the right unit wrong.
constexpr int silences_of_a_stranger = 3;

}  // namespace

// One lost reply doesn't make a wrong unit right. But the right one may come back in standby, where it can't
// say so, and must then be allowed its power-on.
void UnitCheck::doubt(Doubt doubt) {
  const auto unit = state_.unit();
  if (unit == Unit::wrong && doubt != Doubt::stopped_answering) return;
  const bool was_known = unit == Unit::confirmed || unit == Unit::presumed;
  state_.set_unit(was_known && doubt <= Doubt::came_on ? Unit::presumed : Unit::unchecked);
}

void UnitCheck::mind_pin(Work work) {
  if (state_.settings().is_pinned() &&
      (work == Work::write || channel_.now() >= judged_at_ + trusted_for_reads))
    doubt(Doubt::routine);
}

bool UnitCheck::is_owed() const {
  const auto& settings = state_.settings();
  // Where something is wanted of its settings, the unit is known before they are written.
  const bool is_of_use = !state_.identity().serial.empty() || state_.watches_any();
  const bool can_compare = settings.is_pinned() || (is_of_use && settings.poll != Duration{});
  return can_compare && (state_.unit() == Unit::unchecked || state_.unit() == Unit::presumed);
}

bool UnitCheck::is_due() const {
  return is_owed() ||
         (state_.unit() == Unit::wrong && channel_.now() >= judged_at_ + between_checks_of_a_wrong_unit);
}

void UnitCheck::judge(const protocol::Value& serial) {
  judged_at_ = channel_.now();
  silences_ = 0;
  const auto& settings = state_.settings();
  const auto found = serial.value_or("");
  if (settings.is_pinned() && found != settings.expected_serial) {
    state_.set_unit(Unit::wrong, found);
  } else {
    state_.set_unit(found.empty() ? Unit::nameless : Unit::confirmed, serial);
  }
}

void UnitCheck::note_silence() {
  const bool was_right =
      state_.settings().is_pinned() && state_.answering_serial() == state_.settings().expected_serial;
  if (!was_right || ++silences_ == silences_of_a_stranger) judge(std::nullopt);
}

}  // namespace planar::driver
