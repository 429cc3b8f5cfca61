#include "protocol/link/stale_connection.hpp"

namespace planar::protocol {
namespace {

// By then the old port has had its tries at a host that is there, so more would only cost time.
constexpr int most_times_reached_from_elsewhere = 4;

}  // namespace

void StaleConnection::aborted(const std::string& host, std::uint16_t local_port) {
  if (host == host_) return;
  forget();
  host_ = host;
  local_port_ = local_port;
}

std::optional<std::uint16_t> StaleConnection::port_for_attempt(const std::string& host) {
  if (host != host_) return std::nullopt;
  ++attempts_;
  return attempts_ % 2 == 1 ? std::optional(local_port_) : std::nullopt;
}

void StaleConnection::reached(const std::string& host, std::uint16_t local_port) {
  if (host != host_) return;
  if (local_port != local_port_) ++times_reached_from_elsewhere_;
  if (local_port == local_port_ || times_reached_from_elsewhere_ == most_times_reached_from_elsewhere)
    forget();
}

}  // namespace planar::protocol
