// Knows which commands may still have a reply on its way from one display.
//
// A late reply looks just like the reply to the next request for that command, and no wait rules it out.
// But replies keep their order: once a later request for another command is answered, it can't come.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::protocol {

class ReplyLedger {
 public:
  void unanswered(const std::string& code);
  void answered(const std::string& code, Time now);

  bool may_be_late(std::string_view code) const;
  // Whether `code` was answered so recently that a duplicate of that reply may still arrive.
  bool may_be_doubled(std::string_view code, Time now) const;

  void clear() { *this = {}; }

 private:
  // Requests are numbered as they are sent.
  struct Owed {
    std::string code;
    std::uint64_t first = 0;
    std::uint64_t last = 0;
  };

  std::vector<Owed> owed_;
  std::uint64_t requests_ = 0;
  std::string last_answered_;
  Time last_answered_at_ = long_ago;
};

}  // namespace planar::protocol
