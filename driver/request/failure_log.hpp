// Logs the requests that fail, since most senders never look at a result. The lines are bounded, both for one
// failure that repeats and for a whole group that fails at once.
#pragma once

#include <map>

#include "driver/request/request.hpp"

namespace planar::driver {

class FailureLog {
 public:
  static constexpr int most_lines_a_minute = 20;
  static constexpr Duration between_repeats = 10min;

  void note(std::string_view id, const Result& result, Time now);

 private:
  struct Failure {
    Time logged_at{};
    int repeats = 0;
  };

  bool has_room(Time now);

  std::map<std::string, Failure> failures_;  // by display, command and error code
  Time minute_began_ = long_ago;
  int lines_ = 0;
  std::size_t left_out_ = 0;
};

}  // namespace planar::driver
