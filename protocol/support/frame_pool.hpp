// Keeps the memory of coroutines that have ended for the next ones. Each poll makes several, and with
// hundreds under way the C library's own cache, of seven blocks for each size, is of no use.
#pragma once

#include <cstddef>

namespace planar {

void* allocate_frame(std::size_t size);
void release_frame(void* frame, std::size_t size) noexcept;

}  // namespace planar
