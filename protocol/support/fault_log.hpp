// Logs a repeating fault when it starts and when it ends, not at each try.
#pragma once

#include <string>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::log {

class FaultLog {
 public:
  // Logs `line`, unless it has been logged since the last recovery. A fault that keeps coming and going is
  // logged the first few times, and then only if it lasts, until it has stayed away for a few minutes.
  void failed(const std::string& line, Time now);

  // Logs `line` if the start of the fault was logged, and returns whether it was.
  bool recovered(std::string_view line);

 private:
  std::vector<std::string> causes_;
  Time failing_since_ = long_ago;
  int occurrences_ = 0;
  bool failing_ = false;
  bool logged_ = false;
};

}  // namespace planar::log
