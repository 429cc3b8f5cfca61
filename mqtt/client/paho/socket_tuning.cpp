#include "mqtt/client/paho/socket_tuning.hpp"

#include <filesystem>

#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

constexpr int enabled = 1;

bool is_connected_to(int socket, std::uint16_t port) {
  // sockaddr_in6 serves for IPv4 too, since sockaddr_in has the port at the same offset.
  sockaddr_in6 peer{};
  socklen_t size = sizeof peer;
  return ::getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size) == 0 &&
         (peer.sin6_family == AF_INET || peer.sin6_family == AF_INET6) && ntohs(peer.sin6_port) == port;
}

}  // namespace

int tune_broker_socket(std::uint16_t broker_port) {
  int found = -1;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const int socket = text::whole_number(entry.path().filename().native()).value_or(-1);
    if (!is_connected_to(socket, broker_port)) continue;
    ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &enabled, sizeof enabled);
    found = socket;
  }
  return found;
}

void acknowledge_now(int socket) {
  ::setsockopt(socket, IPPROTO_TCP, TCP_QUICKACK, &enabled, sizeof enabled);
}

void set_corked(int socket, bool corked) {
  const int value = corked ? 1 : 0;
  ::setsockopt(socket, IPPROTO_TCP, TCP_CORK, &value, sizeof value);
}

std::uint64_t bytes_received_on(int socket) {
  tcp_info info{};
  socklen_t size = sizeof info;
  ::getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &size);
  return info.tcpi_bytes_received;
}

}  // namespace planar::mqtt
