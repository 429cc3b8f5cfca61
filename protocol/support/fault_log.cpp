#include "protocol/support/fault_log.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::log {
namespace {

constexpr std::size_t most_causes = 16;
constexpr int most_spells = 5;
constexpr Duration calm = 5min;

}  // namespace

void FaultLog::failed(const std::string& line, Time now) {
  if (!failing_) {
    spells_ = now - last_failure_ < calm ? std::min(spells_, most_spells) + 1 : 1;
    causes_.clear();
    failing_ = true;
    last_failure_ = now;
  }
  // A fault that keeps coming and going is not logged, unless one occurrence lasts for a minute.
  const bool flapping = spells_ > most_spells && now - last_failure_ < 1min;
  if (flapping || causes_.size() == most_causes || std::ranges::count(causes_, line) > 0) return;
  causes_.push_back(line);
  logged_ = true;
  warning("{}{}", line, spells_ == most_spells ? " (this comes and goes; brief repeats are not logged)" : "");
}

bool FaultLog::recovered(std::string_view line) {
  if (logged_) info("{}", line);
  failing_ = false;
  return std::exchange(logged_, false);
}

}  // namespace planar::log
