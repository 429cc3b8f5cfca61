// The kinds of value that a command can have. docs/profiles.md describes each.
#pragma once

#include <string_view>

namespace planar::protocol {

enum class Kind {
  on_off,
  number,
  choice,
  key,
  action,
  days,
  pair,
  text,
  mac,
  // Composites, with their parts in order:
  clock,        // year, month, day, hour, minute
  clock_drift,  // the same
  time,         // hour, minute
  day_timer,    // enable days, disable days
  ipv4,         // four bytes
  delay,        // seconds, twentieths
  wall,         // size, position, switch
};

// The kind as profiles and users spell it.
std::string_view name_of(Kind kind);

}  // namespace planar::protocol
