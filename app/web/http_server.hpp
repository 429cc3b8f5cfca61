// An HTTP server for one request a connection. It limits the number of connections and the size of a request,
// and drops a client that is slow to ask or to read, or has vanished from the network.
#pragma once

#include "app/web/http.hpp"
#include "protocol/link/address.hpp"

namespace boost::asio {
class io_context;
}

namespace planar::app {

class HttpServer {
 public:
  struct Options {
    std::size_t most_connections = 0;
    std::size_t largest_body = 0;
    // For a path that takes more. The allowance counts as used for as long as the connection keeps it.
    std::function<std::shared_ptr<const std::size_t>(std::string_view target)> allow_larger_body{};
    std::map<std::string, std::string> headers{};  // for every response that doesn't give its own
    std::function<void(const HttpRequest&, const ResponderPtr&)> handle{};
  };

  HttpServer(boost::asio::io_context& io, Options options);
  ~HttpServer();

  // It may be called again after a failure. `address` is an IP address, or localhost.
  Expected<void> listen(const protocol::Address& address);
  // On a Unix socket that only this user, its group and root can open. It takes the place of an old one.
  Expected<void> listen_on_path(const std::string& path);

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace planar::app
