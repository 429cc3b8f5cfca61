// Running totals for the whole gateway.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "driver/request/request.hpp"

namespace planar::driver {

struct Statistics {
  // The upper ends of the latency histogram's buckets, in seconds.
  static constexpr std::array latency_bounds{0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25,
                                             0.5,   1.0,   2.5,  5.0,  10.0, 30.0};

  std::uint64_t succeeded = 0;
  std::array<std::uint64_t, error_code_count> failed{};  // by a result's first error
  std::uint64_t exchanges = 0;
  std::uint64_t timeouts = 0;
  std::uint64_t reconnects = 0;
  std::array<std::uint64_t, latency_bounds.size() + 1> latencies{};
  double latency_sum = 0;

  void count(const Result& result, Duration took) {
    ++(result.ok() ? succeeded : failed.at(static_cast<std::size_t>(result.errors.front().code)));
    const double seconds = std::chrono::duration<double>(took).count();
    ++latencies.at(
        static_cast<std::size_t>(std::ranges::lower_bound(latency_bounds, seconds) - latency_bounds.begin()));
    latency_sum += seconds;
  }
};

}  // namespace planar::driver
