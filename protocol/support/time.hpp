// The time types of the whole program. The code that drives displays is given the time as an argument, and
// never reads a clock itself.
#pragma once

#include <chrono>

namespace planar {

using Clock = std::chrono::steady_clock;
using Time = Clock::time_point;
using Duration = Clock::duration;
using WallTime = std::chrono::system_clock::time_point;

inline constexpr Time never = Time::max();
// Earlier than any real time, and safe to add to or subtract from.
inline constexpr Time long_ago = Time{} - std::chrono::hours{24 * 365};

using namespace std::chrono_literals;

// What may happen at any time near a moment happens on this grid, so that one wake-up serves many displays.
inline constexpr Duration wake_up_grid = std::chrono::milliseconds{50};

}  // namespace planar
