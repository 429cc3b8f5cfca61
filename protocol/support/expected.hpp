// Expected failures are values: a result, or a message that tells the user what to do.
#pragma once

#include <string>
#include <utility>

#include <fmt/core.h>
#include <tl/expected.hpp>

namespace planar {

template <typename T, typename Error = std::string>
using Expected = tl::expected<T, Error>;

template <typename... Args>
tl::unexpected<std::string> fail(fmt::format_string<Args...> format, Args&&... args) {
  return tl::unexpected<std::string>(fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace planar
