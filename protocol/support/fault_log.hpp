// Logs a repeating fault when it starts and when it ends, not at each try.
#pragma once

#include <string>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::log {

class FaultLog {
 public:
  // Logs `line`, unless this spell of trouble already has. A fault that keeps coming and going is one
  // spell, until it has stayed away for a few minutes.
  void failed(const std::string& line, Time now);

  // Logs `line` if the start of the fault was logged, and returns whether it was.
  bool recovered(std::string_view line);

 private:
  std::vector<std::string> causes_;
  Time last_failure_ = long_ago;
  int spells_ = 0;
  bool failing_ = false;
  bool logged_ = false;
};

}  // namespace planar::log
