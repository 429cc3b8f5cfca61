// Addresses on loopback, and plain connections to them.
#pragma once

#include <memory>

#include "protocol/link/address.hpp"

namespace planar::testing {

// Each test process has a host of its own in 127.0.0.0/8, so that a server which is restarted finds its port
// still free, however many tests run side by side.
protocol::Address fresh_address();

bool is_listening(const protocol::Address& address);

class Connection {
 public:
  explicit Connection(const protocol::Address& address);
  ~Connection();

  void send(std::string_view bytes);
  // Until the other end closes.
  std::string receive_all();

 private:
  struct Socket;
  std::unique_ptr<Socket> socket_;
};

// The whole response, with its headers.
std::string http_get(const protocol::Address& address, std::string_view path);

}  // namespace planar::testing
