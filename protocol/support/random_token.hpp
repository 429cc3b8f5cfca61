// Eight hexadecimal digits that differ from one call, and one process, to the next.
#pragma once

#include <random>
#include <string>

#include <fmt/core.h>

namespace planar {

inline std::string random_token() { return fmt::format("{:08x}", std::random_device{}()); }

}  // namespace planar
