// The requests that wait for one display. A newer plain value replaces a waiting one, so that a slider's
// flood ends quickly on its last value.
//
// A scene sends its settings and its power-on as separate requests, in any order. So a set that has found the
// display off stays at the front for a moment, and a power-on that comes in that time is taken before it.
#pragma once

#include <list>

#include "driver/request/request.hpp"

namespace planar::driver {

struct QueuedRequest {
  Request request{};
  Time since{};
  bool is_plain = false;   // it sets one setting to one absolute value
  bool wakes = false;      // it turns the display on
  bool found_off = false;  // it is a set without POW, and has found the display off
  // The power-on of a request that has other settings too is made early, as a job with no result of its own.
  bool is_early_power_on = false;
  bool power_on_went_ahead = false;
  // Not empty for a request that every family refuses. It waits only to be refused in this display's terms.
  std::vector<Error> errors{};

  Time expires_at() const { return std::min(since, request.arrived) + longest_wait; }
  bool sets_power() const;
  bool needs_power() const { return request.verb != Request::Verb::get && errors.empty() && !sets_power(); }
};

class RequestQueue {
 public:
  static constexpr std::size_t capacity = 256;

  static constexpr Duration wait_for_power_on = 1s;

  // Takes out the request that `newer` makes pointless, if there is one.
  std::optional<QueuedRequest> take_superseded_by(const QueuedRequest& newer);
  void push(QueuedRequest queued) { waiting_.push_back(std::move(queued)); }
  void put_back(QueuedRequest queued) { waiting_.push_front(std::move(queued)); }
  QueuedRequest pop();
  // The request to carry out next: the first, or a power-on that the first has waited for.
  QueuedRequest take_next();
  std::optional<QueuedRequest> take_expired(Time now);
  // Empty if that request has expired meanwhile.
  std::optional<QueuedRequest> take_owner_of_early_power_on();

  std::size_t size() const { return waiting_.size(); }
  bool empty() const { return waiting_.empty(); }
  bool has_wake() const;
  // When the first request stops waiting for a power-on. In the past if it doesn't wait.
  Time held_until() const;
  bool is_ready(Time now) const { return !empty() && held_until() <= now; }
  bool has_waited_in_vain(Time now) const { return is_ready(now) && waiting_.front().found_off; }
  Time next_expiry() const;

 private:
  std::optional<QueuedRequest> take(std::list<QueuedRequest>::iterator place);

  std::list<QueuedRequest> waiting_;
};

}  // namespace planar::driver
