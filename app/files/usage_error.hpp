// The exception for what a user must put right before the program can go on.
#pragma once

#include <stdexcept>

#include "protocol/support/expected.hpp"

namespace planar::app {

// Bad usage or configuration. The message names the cause, and the file and line where there are any.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// One in a piece of configuration. The page shows `problem` beside the field that `where` names.
struct Mistake : UsageError {
  enum class Cause {
    wrong,
    dangling,   // it refers to something that is not there
    locked,     // the page's entry has an id or an address of the configuration's
    forbidden,  // the page may not ask for it
  };

  Mistake(std::string place, std::string text, Cause why, std::string value = {})
      : UsageError(place + ": " + text),
        where(std::move(place)),
        problem(std::move(text)),
        cause(why),
        subject(std::move(value)) {}

  std::string where;
  std::string problem;
  Cause cause;
  std::string subject;  // the value that was refused, such as the id of what is not there
};

template <typename T>
T or_refuse(Expected<T> result, const std::string& where = {}) {
  if (!result) throw UsageError(where.empty() ? result.error() : where + ": " + result.error());
  if constexpr (!std::is_void_v<T>) return std::move(*result);
}

}  // namespace planar::app
