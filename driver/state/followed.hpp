// The commands that the gateway *follows* on a display: it polls them, and keeps their states on the broker.
// The display's `states` says which. The others are read only for a request, the page or a backup.
#pragma once

#include "driver/state/settings.hpp"

namespace planar::driver {

class Followed {
 public:
  // `also` are codes, such as those of a baseline.
  Followed(const protocol::Profile& profile, const Settings& settings,
           const std::vector<std::string>& also = {});

  bool is_all() const { return flags_.empty(); }
  bool has(const protocol::Command& command) const {
    return is_all() || (command.index < flags_.size() && flags_[command.index]);
  }

  bool operator==(const Followed&) const = default;

 private:
  std::vector<bool> flags_;  // by index
};

}  // namespace planar::driver
