#include "driver/request/request.hpp"

#include <algorithm>
#include <array>

#include "protocol/support/text.hpp"

namespace planar::driver {

std::string_view name_of(ErrorCode code) {
  constexpr std::array names{
      "invalid_request", "unknown_command", "invalid_value", "read_only",    "write_only", "guarded", "held",
      "standby",         "offline",         "timeout",       "refused",      "superseded", "expired", "busy",
      "cancelled",       "unidentified",    "shared_line",   "wrong_display"};
  static_assert(names.size() == error_code_count);
  return names.at(static_cast<std::size_t>(code));
}

std::optional<ErrorCode> error_code_named(std::string_view name) {
  for (std::size_t i = 0; i < error_code_count; ++i) {
    if (const auto code = static_cast<ErrorCode>(i); name_of(code) == name) return code;
  }
  return std::nullopt;
}

Event failure_event(std::string id, Origin origin, const Result& result) {
  constexpr std::size_t longest_message = 1000;
  const auto& [code, message, command] = result.errors.front();
  return {.kind = Event::Kind::failure,
          .id = std::move(id),
          .origin = std::move(origin),
          .command = command,
          .code = std::string(name_of(code)),
          .message = text::first_characters(message, longest_message)};
}

}  // namespace planar::driver
