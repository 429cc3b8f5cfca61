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
  // `sparing` makes a quarter of the bursts, to leave time for other displays. `waiting` also reads nothing
  // but those.
  enum class Pace { usual, sparing, waiting };

  // Displays with different `seed`s spread their bursts over the interval.
  PollPlan(Duration fast, Duration full, std::size_t seed);

  // The first fast item is power, which is all that is polled in standby. The fast items, and the first
  // `essential` of the slow ones, are the essentials.
  void assign(const std::vector<Item>& fast, const std::vector<Item>& slow, std::size_t essential = 0);
  // In place of those of the last call.
  void add_to_bursts(const std::vector<Item>& items);
  void set_pace(Pace pace, Time now);

  bool has(Item item) const;
  // Also for an item that it doesn't have.
  void refresh(Item item);
  void refresh_all();
  void delay_refresh(Time until) { refresh_after_ = until; }
  std::size_t stale_count() const { return stale_.size(); }
  bool next_stale_is_essential() const;

  std::optional<Item> due(Time now, bool power_only);
  void done(Item item, Time now);
  Time next_due(bool power_only) const;

 private:
  using Items = std::vector<std::uint16_t>;

  std::optional<Item> other_due(Time now) const;
  Time slow_due() const;
  Time next_burst(Time now) const;

  Duration fast_interval_;
  Duration full_interval_;
  Duration phase_;
  Items fast_;
  Items slow_;
  Items stale_;
  std::size_t essential_ = 0;
  std::size_t always_fast_ = 0;
  std::size_t next_fast_ = 0;
  std::size_t next_slow_ = 0;
  Time burst_at_ = long_ago;
  Time slow_at_ = never;
  Time refresh_after_ = long_ago;
  Pace pace_ = Pace::usual;
  bool others_turn_ = false;
};

}  // namespace planar::driver
