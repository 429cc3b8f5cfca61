#include "protocol/support/small_thread.hpp"

#include <csignal>
#include <memory>

#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

namespace planar {
namespace {

// getaddrinfo() and the modules that it loads keep buffers of up to 64 KiB on the stack.
constexpr std::size_t small_stack_size = std::size_t{256} * 1024;

// Without a cap the C library's heap for each thread costs nothing, and spares the threads a lock.
void share_one_heap_under_a_cap() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) ::mallopt(M_ARENA_MAX, 1);
}

void* run_and_delete(void* work) {
  const std::unique_ptr<std::function<void()>> owned(static_cast<std::function<void()>*>(work));
  (*owned)();
  return nullptr;
}

}  // namespace

bool start_small_thread(std::function<void()> work) {
  share_one_heap_under_a_cap();
  pthread_attr_t attributes;
  ::pthread_attr_init(&attributes);
  ::pthread_attr_setstacksize(&attributes, small_stack_size);
  ::pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  sigset_t all_signals;
  sigset_t blocked_before;
  ::sigfillset(&all_signals);
  ::pthread_sigmask(SIG_SETMASK, &all_signals, &blocked_before);

  auto* const handed_over = new std::function<void()>(std::move(work));
  pthread_t thread{};
  const bool started = ::pthread_create(&thread, &attributes, run_and_delete, handed_over) == 0;
  if (!started) delete handed_over;

  ::pthread_sigmask(SIG_SETMASK, &blocked_before, nullptr);
  ::pthread_attr_destroy(&attributes);
  return started;
}

bool has_memory_to_spare(std::size_t bytes) {
  void* const trial =
      ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (trial == MAP_FAILED) return false;
  ::munmap(trial, bytes);
  return true;
}

}  // namespace planar
