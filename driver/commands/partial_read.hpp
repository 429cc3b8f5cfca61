// The replies that a poll of several exchanges has had so far. A poll that gives way to a request starts
// again from the top, and without these, steady requests would keep it from ever ending.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "protocol/support/bytes.hpp"
#include "protocol/support/time.hpp"

namespace planar::driver {

class PartialRead {
 public:
  // Until pause() or clear(), reads first use the replies that are kept, and then add their own.
  void resume(std::size_t item, Time now) {
    if (item != item_ || now - extended_at_ > keeps_for) replies_.clear();
    item_ = item;
    next_ = 0;
    active_ = true;
  }
  void pause() { active_ = false; }
  // For when the replies that are kept may be out of date.
  void clear() { *this = {}; }
  bool is_active() const { return active_; }

  // Null once the display must be asked.
  const protocol::Bytes* replay(const std::string& code) {
    if (!active_ || next_ == replies_.size() || replies_[next_].first != code) return nullptr;
    return &replies_[next_++].second;
  }

  void add(const std::string& code, const protocol::Bytes& reply, Time now) {
    if (!active_) return;
    replies_.resize(next_++);
    replies_.emplace_back(code, reply);
    extended_at_ = now;
  }

 private:
  static constexpr Duration keeps_for = 1s;

  std::vector<std::pair<std::string, protocol::Bytes>> replies_;
  std::size_t item_ = 0;
  std::size_t next_ = 0;
  Time extended_at_ = long_ago;
  bool active_ = false;
};

}  // namespace planar::driver
