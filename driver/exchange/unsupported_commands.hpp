// The commands that a display's firmware doesn't answer. They are polled only rarely, since each try holds
// the line for a whole time-out.
#pragma once

#include <map>
#include <set>
#include <string>

#include "protocol/support/time.hpp"

namespace planar::driver {

class UnsupportedCommands {
 public:
  // Counts a read that went unanswered while the display was on. True the first time that this makes the
  // command count as unsupported, so that it can be logged once.
  bool missed(const std::string& code, bool ever_answered, Time now) {
    auto& record = records_[code];
    // A command that was answered before is retried sooner, since it may only be out of use for now, as VGA's
    // settings are while another input is shown.
    record.retry_at = now + (ever_answered ? 2min : 60min);
    if (record.misses == misses_to_give_up) return false;
    return ++record.misses == misses_to_give_up && ever_given_up_.insert(code).second;
  }
  void answered(const std::string& code) { records_.erase(code); }
  void clear() { *this = {}; }

  int misses(const std::string& code) const {
    const auto found = records_.find(code);
    return found == records_.end() ? 0 : found->second.misses;
  }
  bool contains(const std::string& code) const { return misses(code) == misses_to_give_up; }
  bool is_worth_polling(const std::string& code, Time now) const {
    return !contains(code) || now >= records_.at(code).retry_at;
  }

 private:
  static constexpr int misses_to_give_up = 3;

  struct Record {
    int misses = 0;
    Time retry_at{};
  };
  std::map<std::string, Record> records_;
  std::set<std::string> ever_given_up_;
};

}  // namespace planar::driver
