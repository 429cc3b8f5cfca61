// The exception for what a user must put right before the program can go on.
#pragma once

#include <stdexcept>

#include "protocol/support/expected.hpp"

namespace planar::app {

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
