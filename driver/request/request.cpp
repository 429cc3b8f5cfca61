#include "driver/request/request.hpp"

#include <algorithm>
#include <array>

namespace planar::driver {

std::string_view name_of(ErrorCode code) {
  constexpr std::array names{
      "invalid_request", "unknown_command", "invalid_value", "read_only", "write_only", "guarded", "held",
      "standby",         "offline",         "timeout",       "refused",   "superseded", "expired", "busy",
      "cancelled",       "unidentified",    "shared_line"};
  static_assert(names.size() == error_code_count);
  return names.at(static_cast<std::size_t>(code));
}

}  // namespace planar::driver
