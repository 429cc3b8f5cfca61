#include "protocol/wire/reply_ledger.hpp"

#include <algorithm>

namespace planar::protocol {

void ReplyLedger::unanswered(const std::string& code) {
  const auto found = std::ranges::find(owed_, code, &Owed::code);
  ++requests_;
  if (found == owed_.end()) {
    owed_.push_back({code, requests_, requests_});
  } else {
    found->last = requests_;
  }
}

void ReplyLedger::answered(const std::string& code, Time now) {
  last_answered_ = code;
  last_answered_at_ = now;
  const auto found = std::ranges::find(owed_, code, &Owed::code);
  if (found == owed_.end()) {
    owed_.clear();
    return;
  }
  // This may be a late reply to the oldest unanswered request for `code`. So it rules out only the replies to
  // requests that were sent before that one.
  found->last = ++requests_;
  std::erase_if(owed_, [oldest = found->first](const Owed& other) { return other.last < oldest; });
}

bool ReplyLedger::may_be_late(std::string_view code) const {
  return std::ranges::count(owed_, code, &Owed::code) > 0;
}

bool ReplyLedger::may_be_doubled(std::string_view code, Time now) const {
  return code == last_answered_ && now - last_answered_at_ < 500ms;
}

}  // namespace planar::protocol
