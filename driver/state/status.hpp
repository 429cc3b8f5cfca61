// A display's power and reachability in one word, which tells a sleeping display from a broken one.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace planar::driver {

enum class Status {
  on,
  warming,
  standby,  // off, and answering
  asleep,   // known to be off, and silent
  offline,
};

inline constexpr std::array all_statuses{Status::on, Status::warming, Status::standby, Status::asleep,
                                         Status::offline};

inline constexpr std::array<std::string_view, all_statuses.size()> status_names{"on", "warming", "standby",
                                                                                "asleep", "offline"};

constexpr std::string_view name_of(Status status) {
  return status_names.at(static_cast<std::size_t>(status));
}

// For systems that take only numbers. The higher, the more it is on.
constexpr int number_of(Status status) {
  return static_cast<int>(Status::offline) - static_cast<int>(status);
}

constexpr bool is_powered(std::optional<Status> status) {
  return status == Status::on || status == Status::warming;
}

}  // namespace planar::driver
