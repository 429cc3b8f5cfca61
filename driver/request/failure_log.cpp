#include "driver/request/failure_log.hpp"

#include <algorithm>
#include <utility>

#include "protocol/support/log.hpp"

namespace planar::driver {

void FailureLog::note(std::string_view id, const Result& result, Time now) {
  // A slider's values replace each other all the time, and nothing is wrong with that.
  if (result.ok() || result.errors.front().code == ErrorCode::superseded) return;
  const auto& [code, message, command] = result.errors.front();
  auto key = fmt::format("{} {} {}", id, command, name_of(code));
  const auto known = failures_.find(key);
  const int repeats = known == failures_.end() ? 0 : known->second.repeats;
  if (known != failures_.end() && now - known->second.logged_at < between_repeats) {
    ++known->second.repeats;
    return;
  }
  if (!has_room(now)) return;

  std::erase_if(failures_,
                [&](const auto& entry) { return now - entry.second.logged_at > 3 * between_repeats; });
  failures_[std::move(key)] = {now};
  std::string more;
  if (result.errors.size() > 1) more += fmt::format("; its result has {} more", result.errors.size() - 1);
  if (repeats > 0) more += fmt::format("; {} more like it were not logged", repeats);
  log::warning("{}: {} failed ({}): {}{}", id, command.empty() ? "a request" : command, name_of(code),
               message, more);
}

bool FailureLog::has_room(Time now) {
  if (now - minute_began_ >= 1min) {
    if (left_out_ > 0) log::warning("{} failed requests were not logged", std::exchange(left_out_, 0));
    minute_began_ = now;
    lines_ = 0;
  }
  if (lines_ < most_lines_a_minute) {
    ++lines_;
    return true;
  }
  if (left_out_++ == 0) log::warning("more requests are failing than are logged; each still gets its result");
  return false;
}

}  // namespace planar::driver
