// Decides what to read next, and when. A few settings are read in a burst every `fast` interval, the rest
// one by one over the `full` interval, and any of them at once when it may have changed.
//
// Items are indexes into a profile. One stays due until done() is called.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::driver {

class PollPlan {
 public:
  using Item = std::size_t;

  // Displays with different `seed`s spread their bursts over the interval.
  PollPlan(Duration fast, Duration full, std::size_t seed);

  // The first fast item is power, which is all that is polled in standby.
  void assign(const std::vector<Item>& fast, const std::vector<Item>& slow);

  void refresh(Item item);
  void refresh_all();
  void delay_refresh(Time until) { refresh_after_ = until; }
  void skip_bursts(int count) { burst_at_ += count * fast_interval_; }
  std::size_t stale_count() const { return stale_.size(); }

  std::optional<Item> due(Time now, bool power_only);
  void done(Item item, Time now);
  Time next_due(bool power_only) const;

 private:
  using Items = std::vector<std::uint16_t>;

  std::optional<Item> other_due(Time now) const;
  Time slow_due() const;

  Duration fast_interval_;
  Duration full_interval_;
  Duration phase_;
  Items fast_;
  Items slow_;
  Items stale_;
  std::size_t next_fast_ = 0;
  std::size_t next_slow_ = 0;
  Time burst_at_ = long_ago;
  Time slow_at_ = never;
  Time refresh_after_ = long_ago;
  bool others_turn_ = false;
};

}  // namespace planar::driver
