#include "mqtt/client/paho/socket_tuning.hpp"

#include <cstring>
#include <filesystem>

#include <arpa/inet.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

constexpr int enabled = 1;

// An IPv4 address takes its IPv6 form, so that one comparison serves both.
in6_addr peer_reached_by(const std::string& address) {
  auto text = address.substr(0, address.find('%'));
  // The kernel takes "any address" for loopback.
  if (text == "0.0.0.0") text = "127.0.0.1";
  if (text.find(':') == std::string::npos) text.insert(0, "::ffff:");
  in6_addr peer{};
  ::inet_pton(AF_INET6, text.c_str(), &peer);
  return IN6_IS_ADDR_UNSPECIFIED(&peer) ? in6addr_loopback : peer;
}

bool is_connected_to(int socket, const in6_addr& address, std::uint16_t port) {
  sockaddr_in6 peer{};
  socklen_t size = sizeof peer;
  if (::getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size) != 0) return false;
  if (peer.sin6_family == AF_INET) {
    sockaddr_in ipv4{};
    std::memcpy(&ipv4, &peer, sizeof ipv4);
    return ntohs(ipv4.sin_port) == port && IN6_IS_ADDR_V4MAPPED(&address) &&
           address.s6_addr32[3] == ipv4.sin_addr.s_addr;
  }
  return peer.sin6_family == AF_INET6 && ntohs(peer.sin6_port) == port &&
         IN6_ARE_ADDR_EQUAL(&peer.sin6_addr, &address);
}

bool has_no_delay(int socket) {
  int value = 0;
  socklen_t size = sizeof value;
  ::getsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &value, &size);
  return value != 0;
}

}  // namespace

int tune_broker_socket(const std::string& address, std::uint16_t port) {
  const auto peer = peer_reached_by(address);
  int found = -1;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const int socket = text::whole_number(entry.path().filename().native()).value_or(-1);
    if (!is_connected_to(socket, peer, port)) continue;
    found = socket;
    // A display may have been given the broker's address by mistake. Its link has turned the delay off
    // already.
    if (!has_no_delay(socket)) break;
  }
  if (found >= 0) ::setsockopt(found, IPPROTO_TCP, TCP_NODELAY, &enabled, sizeof enabled);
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
