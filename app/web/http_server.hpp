// A read-only HTTP server for /healthz and /metrics. It limits the number of connections, how long each
// lasts, and the size of a request.
#pragma once

#include <functional>
#include <memory>

#include "protocol/link/address.hpp"

namespace boost::asio {
class io_context;
}

namespace planar::app {

class HttpServer {
 public:
  struct Pages {
    std::function<bool()> is_healthy;
    std::function<std::string()> metrics;
  };

  // Throws UsageError where it can't listen.
  HttpServer(boost::asio::io_context& io, const protocol::Address& address, Pages pages);
  ~HttpServer();

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace planar::app
