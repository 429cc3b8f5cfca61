// The program's exit codes. Users' scripts depend on these.
#pragma once

namespace planar::app {

inline constexpr int exit_ok = 0;
inline constexpr int exit_failed = 1;  // a display or the broker is at fault
inline constexpr int exit_usage = 2;   // the command line or the configuration is wrong

}  // namespace planar::app
