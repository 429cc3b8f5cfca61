#include "driver/automation/baseline.hpp"

namespace planar::driver {

std::size_t Baseline::count_differences() const {
  return static_cast<std::size_t>(std::ranges::count_if(wishes_, [&](const Wish& wish) {
    const auto* value = state_.value(*wish.command);
    return value && *value != wish.value;
  }));
}

bool Baseline::check_unit(const Saver& saver) {
  if (!awaits_unit()) return false;
  const auto unit = saver.unit(ledger_->baseline_unit);
  if (unit.empty()) return false;
  if (unit != ledger_->baseline_unit) {
    ledger_.edit().baseline.clear();
    ledger_.edit().baseline_unit = unit;
  }
  return knows_unit_ = true;
}

void Baseline::forget_unit() {
  knows_unit_ = false;
  settled_.clear();
}

Wishes Baseline::take_unwritten() {
  if (!knows_unit_) return {};
  Values written;
  Wishes unwritten;
  for (const auto& wish : wishes_) {
    const auto& code = wish.command->code;
    const auto earlier = ledger_->baseline.find(code);
    if (settled_.contains(code) || (earlier != ledger_->baseline.end() && earlier->second == wish.value)) {
      written[code] = wish.value;
    } else {
      unwritten.push_back(wish);
    }
  }
  settled_.clear();
  if (written != ledger_->baseline) ledger_.edit().baseline = std::move(written);
  return unwritten;
}

void Baseline::settle(const std::string& code) {
  if (!state_.settings().baseline.empty()) settled_.insert(code);
}

}  // namespace planar::driver
