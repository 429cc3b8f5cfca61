// Threads for calls that block. A std::thread takes 8 MiB of address space for its stack, and 64 MiB more
// once it allocates, so a few of them can use up a cap on memory.
#pragma once

#include <cstddef>
#include <functional>

namespace planar {

// The thread is detached, and takes no signals. Returns false if the system has none to give.
bool start_small_thread(std::function<void()> work);

// Whether the process could take this much more memory, under its caps.
bool has_memory_to_spare(std::size_t bytes);

}  // namespace planar
