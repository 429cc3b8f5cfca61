// How the program ends.
#pragma once

#include <stdexcept>

#include "protocol/support/expected.hpp"

namespace planar::app {

inline constexpr int exit_ok = 0;
inline constexpr int exit_failed = 1;  // a display or the broker
inline constexpr int exit_usage = 2;

// Bad usage or configuration. The message names the cause, and the file and line where there are any.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <typename T>
T or_refuse(Expected<T> result, const std::string& where = {}) {
  if (!result) throw UsageError(where.empty() ? result.error() : where + ": " + result.error());
  if constexpr (!std::is_void_v<T>) return std::move(*result);
}

}  // namespace planar::app
