#include "driver/exchange/frame_pool.hpp"

#include <array>
#include <memory>

#include <boost/container/static_vector.hpp>

namespace planar::driver {
namespace {

constexpr std::size_t size_step = 64;
constexpr std::size_t most_spares_of_a_size = 256;

struct Delete {
  void operator()(void* frame) const { ::operator delete(frame); }
};
using Spares = boost::container::static_vector<std::unique_ptr<void, Delete>, most_spares_of_a_size>;

std::size_t steps_in(std::size_t size) { return (size + size_step - 1) / size_step; }

// Null for a size that is not kept. A debug build keeps none, so that a sanitizer sees a frame that is used
// after its end.
Spares* spares_of([[maybe_unused]] std::size_t size) {
#ifdef NDEBUG
  thread_local std::array<Spares, 32> by_steps;
  if (steps_in(size) < by_steps.size()) return &by_steps[steps_in(size)];
#endif
  return nullptr;
}

}  // namespace

void* allocate_frame(std::size_t size) {
  auto* spares = spares_of(size);
  if (!spares || spares->empty()) return ::operator new(steps_in(size) * size_step);
  void* frame = spares->back().release();
  spares->pop_back();
  return frame;
}

void release_frame(void* frame, std::size_t size) noexcept {
  std::unique_ptr<void, Delete> owned(frame);
  if (auto* spares = spares_of(size); spares && spares->size() < most_spares_of_a_size)
    spares->push_back(std::move(owned));
}

}  // namespace planar::driver
