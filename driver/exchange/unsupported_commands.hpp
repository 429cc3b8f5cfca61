// The commands that a display's firmware doesn't answer. They leave the poll, since each try holds the line
// for a whole time-out.
#pragma once

#include <map>
#include <string>

#include "protocol/support/time.hpp"

namespace planar::driver {

class Lacking {
 public:
  static constexpr int misses_to_lack = 3;

  // Counts a read that went unanswered while the display was on. True as the command becomes lacking.
  bool missed(const std::string& code, bool ever_answered, Time now) {
    auto& record = records_[code];
    // One that used to work may just be out of use, as VGA's settings are on another input.
    record.retry_at = now + (ever_answered ? 2min : 60min);
    if (record.misses == misses_to_lack) return false;
    return ++record.misses == misses_to_lack;
  }

  void answered(const std::string& code) { records_.erase(code); }
  void clear() { records_.clear(); }

  int misses(const std::string& code) const {
    const auto found = records_.find(code);
    return found == records_.end() ? 0 : found->second.misses;
  }
  bool lacks(const std::string& code) const { return misses(code) == misses_to_lack; }
  bool worth_polling(const std::string& code, Time now) const {
    return !lacks(code) || now >= records_.at(code).retry_at;
  }

 private:
  struct Record {
    int misses = 0;
    Time retry_at{};
  };

  std::map<std::string, Record> records_;
};

}  // namespace planar::driver
