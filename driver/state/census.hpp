// Counts displays by status.
#pragma once

#include <algorithm>
#include <numeric>

#include "driver/state/status.hpp"

namespace planar::driver {

class Census {
 public:
  // A display that has no status yet counts only towards the total.
  void add(std::optional<Status> status) { ++count_of(status); }
  void remove(std::optional<Status> status) { --count_of(status); }

  std::size_t count(Status status) const { return counts_.at(static_cast<std::size_t>(status)); }
  std::size_t total() const { return std::accumulate(counts_.begin(), counts_.end(), undecided_); }
  std::size_t powered() const { return count(Status::on) + count(Status::warming); }
  std::size_t online() const { return powered() + count(Status::standby); }
  // That of the display which is most on.
  Status best() const {
    const auto* found = std::ranges::find_if(all_statuses, [&](Status status) { return count(status) > 0; });
    return found == all_statuses.end() ? Status::offline : *found;
  }
  bool is_complete() const { return undecided_ == 0; }

 private:
  std::size_t& count_of(std::optional<Status> status) {
    return status ? counts_.at(static_cast<std::size_t>(*status)) : undecided_;
  }

  std::array<std::size_t, all_statuses.size()> counts_{};
  std::size_t undecided_ = 0;
};

}  // namespace planar::driver
