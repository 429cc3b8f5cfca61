// A coroutine that starts when it is awaited, and is dropped when its Task is.
//
// Asio's awaitable needs an executor and its clock. This one needs neither, so that a conversation with a
// display reads from top to bottom, and is still a plain object that tests feed with replies and time.
//
// GCC 12 destroys a braced temporary twice inside a co_await expression: name such arguments first.
#pragma once

#include <coroutine>
#include <optional>
#include <utility>

#include "protocol/support/frame_pool.hpp"

namespace planar {

template <typename T>
struct TaskResult {
  void return_value(T returned) { value = std::move(returned); }
  T take() { return std::move(*value); }
  std::optional<T> value;
};

template <>
struct TaskResult<void> {
  void return_void() {}
  void take() {}
};

template <typename T = void>
class [[nodiscard]] Task {
 public:
  struct promise_type : TaskResult<T> {
    struct ResumeCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> self) noexcept {
        return self.promise().caller;
      }
    };

    static void* operator new(std::size_t size) { return allocate_frame(size); }
    static void operator delete(void* frame, std::size_t size) { release_frame(frame, size); }

    Task get_return_object() { return Task(std::coroutine_handle<promise_type>::from_promise(*this)); }
    std::suspend_always initial_suspend() { return {}; }
    ResumeCaller final_suspend() noexcept { return {}; }
    void unhandled_exception() { throw; }

    std::coroutine_handle<> caller = std::noop_coroutine();
  };

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

  // For the outermost task, which nothing awaits.
  void start() { handle_.resume(); }
  bool done() const { return handle_.done(); }

  bool await_ready() const { return false; }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) {
    handle_.promise().caller = caller;
    return handle_;
  }
  T await_resume() { return handle_.promise().take(); }

 private:
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

// For the outermost task, where its caller waits for the value.
template <typename T>
Task<> put_result(Task<T> task, std::optional<T>& value) {
  value = co_await task;
}

}  // namespace planar
