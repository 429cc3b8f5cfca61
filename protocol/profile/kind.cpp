#include "protocol/profile/kind.hpp"

#include <array>

namespace planar::protocol {

std::string_view name_of(Kind kind) {
  constexpr std::array names{"switch", "number", "choice",      "key",  "action",    "days", "pair",  "text",
                             "mac",    "clock",  "clock_drift", "time", "day_timer", "ipv4", "delay", "wall"};
  static_assert(names.size() == static_cast<std::size_t>(Kind::wall) + 1);
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace planar::protocol
