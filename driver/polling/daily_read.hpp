// Paces the reading of the settings that are not followed, which keeps a display's stored backup current. It
// takes them one by one, and goes on where it was if the display has been off.
#pragma once

#include <optional>

#include "protocol/support/time.hpp"

namespace planar::driver {

class DailyRead {
 public:
  // Displays with different `seed`s spread their first reading over most of an hour, well after the start.
  explicit DailyRead(std::size_t seed) : first_delay_(5min + std::chrono::seconds(seed % 3000)) {}

  // The first call starts the wait for the first reading.
  bool is_due(Time now) {
    if (due_at_ == never) due_at_ = now + first_delay_;
    return now >= due_at_;
  }
  Time due_at() const { return due_at_; }
  // The index from which to look for the next item.
  std::size_t place() const { return place_; }
  // With the item that is read now, or none at the end.
  void advance(std::optional<std::size_t> item, Time now) {
    place_ = item ? *item + 1 : 0;
    due_at_ = now + (item ? Duration{2s} : Duration{24h});
  }

 private:
  Duration first_delay_;
  Time due_at_ = never;
  std::size_t place_ = 0;
};

}  // namespace planar::driver
