#include "protocol/support/fault_log.hpp"

#include <algorithm>

#include "protocol/support/log.hpp"

namespace planar::log {
namespace {

constexpr std::size_t most_causes = 16;
constexpr int most_occurrences = 5;
constexpr Duration quiet_period = 5min;

}  // namespace

void FaultLog::failed(const std::string& line, Time now) {
  if (!failing_) {
    occurrences_ = now - failing_since_ < quiet_period ? std::min(occurrences_, most_occurrences) + 1 : 1;
    causes_.clear();
    failing_ = true;
    failing_since_ = now;
  }
  // A fault that keeps coming and going is not logged, unless one occurrence lasts for a minute.
  const bool flapping = occurrences_ > most_occurrences && now - failing_since_ < 1min;
  if (flapping || causes_.size() == most_causes || std::ranges::count(causes_, line) > 0) return;
  causes_.push_back(line);
  logged_ = true;
  warning("{}{}", line,
          occurrences_ == most_occurrences ? " (this comes and goes; brief repeats are not logged)" : "");
}

bool FaultLog::recovered(std::string_view line) {
  if (logged_) info("{}", line);
  failing_ = false;
  return std::exchange(logged_, false);
}

}  // namespace planar::log
