// The requests that wait for one display. A newer plain value replaces a waiting one, so that a slider's
// flood ends quickly on its last value.
#pragma once

#include <list>

#include "driver/request/request.hpp"

namespace planar::driver {

struct QueuedRequest {
  Request request{};
  Time since{};
  bool is_plain = false;  // it sets one setting to one absolute value
  bool wakes = false;     // it turns the display on
  // Not empty for a request that every family refuses. It waits only to be refused in this display's terms.
  std::vector<Error> errors{};
};

class RequestQueue {
 public:
  static constexpr std::size_t capacity = 256;
  static constexpr Duration longest_wait = 30s;

  // Takes out the request that `newer` makes pointless, if there is one.
  std::optional<QueuedRequest> take_superseded_by(const QueuedRequest& newer);
  void push(QueuedRequest queued) { waiting_.push_back(std::move(queued)); }
  QueuedRequest pop();

  std::size_t size() const { return waiting_.size(); }
  bool empty() const { return waiting_.empty(); }
  bool has_wake() const;
  Time next_expiry() const { return empty() ? never : waiting_.front().since + longest_wait; }

 private:
  std::list<QueuedRequest> waiting_;
};

}  // namespace planar::driver
