#include "protocol/support/frame_pool.hpp"

#include <array>
#include <new>
#include <utility>

#ifndef __has_feature
#define __has_feature(name) 0
#endif

namespace planar {
namespace {

// AddressSanitizer must see each frame end.
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
constexpr std::size_t most_bytes_pooled = 0;
#else
constexpr std::size_t most_bytes_pooled = std::size_t{128} * 1024;
#endif
constexpr std::size_t frame_size_step = 32;

struct FreeFrame {
  FreeFrame* next;
};

struct FramePool {
  FramePool() = default;
  FramePool(const FramePool&) = delete;
  ~FramePool() {
    for (auto*& first : by_size) {
      while (first) ::operator delete(std::exchange(first, first->next));
    }
    bytes = most_bytes_pooled;
  }

  std::array<FreeFrame*, 48> by_size{};
  std::size_t bytes = 0;
};

thread_local FramePool frame_pool;

std::size_t steps_for(std::size_t size) { return (size + frame_size_step - 1) / frame_size_step; }

}  // namespace

void* allocate_frame(std::size_t size) {
  const auto steps = steps_for(size);
  auto& pool = frame_pool;
  if (steps >= pool.by_size.size() || !pool.by_size[steps]) return ::operator new(steps * frame_size_step);
  pool.bytes -= steps * frame_size_step;
  return std::exchange(pool.by_size[steps], pool.by_size[steps]->next);
}

void release_frame(void* frame, std::size_t size) noexcept {
  const auto steps = steps_for(size);
  auto& pool = frame_pool;
  if (steps >= pool.by_size.size() || pool.bytes >= most_bytes_pooled) {
    ::operator delete(frame);
    return;
  }
  pool.bytes += steps * frame_size_step;
  pool.by_size[steps] = new (frame) FreeFrame{pool.by_size[steps]};
}

}  // namespace planar
