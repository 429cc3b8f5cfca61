#include "driver/commands/unit_check.hpp"

#include "protocol/support/text.hpp"

namespace planar::driver {
namespace {

constexpr Duration between_checks_of_a_wrong_unit = 1s;

}  // namespace

// One lost reply doesn't make a wrong unit right. But the right one may come back in standby, where it can't
// say so, and must then be allowed its power-on.
void UnitCheck::doubt(Doubt doubt) {
  const auto unit = state_.unit();
  if (unit == Unit::wrong && doubt != Doubt::stopped_answering) return;
  const bool was_known = unit == Unit::confirmed || unit == Unit::presumed;
  state_.set_unit(was_known && doubt <= Doubt::came_on ? Unit::presumed : Unit::unchecked);
}

bool UnitCheck::is_owed() const {
  const auto& settings = state_.settings();
  // Where settings are held, the unit is known before they are forced on it.
  const bool is_of_use = !state_.identity().serial.empty() || !settings.hold.empty();
  const bool can_compare = settings.is_pinned() || (is_of_use && settings.poll != Duration{});
  return can_compare && (state_.unit() == Unit::unchecked || state_.unit() == Unit::presumed);
}

bool UnitCheck::is_due() const {
  return is_owed() ||
         (state_.unit() == Unit::wrong && channel_.now() >= judged_at_ + between_checks_of_a_wrong_unit);
}

void UnitCheck::judge(const protocol::Value& serial) {
  judged_at_ = channel_.now();
  const auto& settings = state_.settings();
  const auto found = serial.value_or("");
  if (settings.is_pinned() && text::upper(found) != text::upper(settings.expected_serial)) {
    state_.set_unit(Unit::wrong, found);
  } else {
    state_.set_unit(found.empty() ? Unit::nameless : Unit::confirmed, serial);
  }
}

}  // namespace planar::driver
