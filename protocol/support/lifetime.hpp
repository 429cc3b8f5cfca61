// Lets an object give Asio handlers that use `this`. Cancelling is not enough: a handler that is already
// queued still runs, and with success.
#pragma once

#include <memory>
#include <utility>

namespace planar {

class Lifetime {
 public:
  // The result does nothing once this object is destroyed or renewed.
  template <typename Handler>
  auto guard(Handler handler) const {
    return [alive = std::weak_ptr(token_), handler = std::move(handler)](auto&&... args) mutable {
      if (!alive.expired()) handler(std::forward<decltype(args)>(args)...);
    };
  }

  void renew() { token_ = std::make_shared<char>(); }

 private:
  std::shared_ptr<char> token_ = std::make_shared<char>();
};

}  // namespace planar
