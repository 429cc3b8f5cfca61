// Memory for coroutines. Each exchange makes and ends a dozen, and the ones that have just ended are still in
// the processor's cache. malloc() keeps too few of those at hand.
#pragma once

#include <cstddef>

namespace planar::driver {

void* allocate_frame(std::size_t size);
void release_frame(void* frame, std::size_t size) noexcept;

}  // namespace planar::driver
