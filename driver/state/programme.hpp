// What the front ends show of a display's override, schedules and baseline.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "protocol/support/time.hpp"

namespace planar::driver {

// Commands that the gateway carries out itself. A profile's command of the same name goes first.
inline constexpr std::string_view scene_command = "SCENE";
inline constexpr std::string_view override_command = "OVERRIDE";
inline constexpr std::string_view schedule_command = "SCHEDULE";
inline constexpr std::string_view no_override = "INACTIVE";

struct NextChange {
  WallTime time{};
  std::string schedule{};
  std::string scene{};

  bool operator==(const NextChange&) const = default;
};

struct Programme {
  bool is_recalled = false;  // until then, the store may yet tell of an override or a pause
  std::string overriding{};  // a scene's id
  std::optional<WallTime> override_ends{};
  std::vector<std::string> schedules{};
  bool is_paused = false;
  std::optional<NextChange> next{};
  std::size_t differences_from_baseline = 0;  // of those settings that have been read

  bool is_scheduled() const { return !schedules.empty(); }
  std::string override_state() const { return overriding.empty() ? std::string(no_override) : overriding; }
  std::string schedule_state() const { return is_paused ? "OFF" : "ON"; }
  bool operator==(const Programme&) const = default;
};

}  // namespace planar::driver
