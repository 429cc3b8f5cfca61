// The requests that wait for one display. A newer plain value replaces a waiting one, so that a slider's
// flood ends quickly on its last value.
#pragma once

#include <list>

#include "driver/request/request.hpp"

namespace planar::driver {

struct Waiting {
  Request request{};
  Time since{};
  bool is_plain = false;  // one absolute value for one setting
  bool wakes = false;     // it has POW ON
};

class RequestQueue {
 public:
  static constexpr std::size_t capacity = 256;
  static constexpr Duration longest_wait = 30s;

  // Takes out the request that `newer` makes pointless, if there is one.
  std::optional<Waiting> take_superseded_by(const Waiting& newer);
  void push(Waiting waiting) { waiting_.push_back(std::move(waiting)); }
  Waiting pop();

  std::size_t size() const { return waiting_.size(); }
  bool empty() const { return waiting_.empty(); }
  bool has_wake() const;
  Time next_expiry() const { return empty() ? never : waiting_.front().since + longest_wait; }

 private:
  std::list<Waiting> waiting_;
};

}  // namespace planar::driver
