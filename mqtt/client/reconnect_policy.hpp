// Decides which of the broker's URLs is tried next, and when. It also notices when another client seems to
// have our client id, and then reconnects less often.
#pragma once

#include <algorithm>

#include "mqtt/client/transport.hpp"
#include "protocol/support/backoff.hpp"

namespace planar::mqtt {

class ReconnectPolicy {
 public:
  // A connection that has lasted this long shows that nobody is fighting over the client id any more.
  static constexpr Duration undisputed_after = 45s;

  const BrokerUrl& url_among(const std::vector<BrokerUrl>& urls) const { return urls[place_ % urls.size()]; }
  void start_from_the_first() { place_ = 0; }

  void connected(Time now) {
    failures_ = 0;
    connected_at_ = now;
  }

  // Each of these returns the pause before the next try.
  Duration failed(std::size_t url_count) {
    ++place_;
    ++failures_;
    takeovers_ = 0;
    return has_tried_all(url_count) ? backoff_.next() : Duration{};
  }
  // For a hang-up that one of our packets may have caused (see BrokerRules). The same broker is tried again
  // almost at once, to test that packet a second time or to go on without it.
  Duration lost_to_a_packet() const { return shares_client_id() ? pause_for_a_rival() : 50ms; }
  Duration lost(Time now, int reason_code, bool client_id_is_fixed) {
    ++place_;
    if (now - connected_at_ > steady_after) backoff_.reset();
    if (now - connected_at_ > undisputed_after) takeovers_ = 0;
    // Most brokers drop the older of two clients with one id and don't say why. That looks like a connection
    // which ends for no reason, again and again, from a broker that is always there to connect to.
    if (reason_code == reason::session_taken_over) {
      takeovers_ = std::max(takeovers_ + 1, takeovers_to_be_sure);
    } else if (reason_code == reason::none && client_id_is_fixed) {
      ++takeovers_;
    }
    return shares_client_id() ? pause_for_a_rival() : backoff_.next();
  }

  bool has_tried_all(std::size_t url_count) const { return failures_ % url_count == 0; }
  bool may_have_been_taken_over() const { return takeovers_ > 0; }
  bool shares_client_id() const { return takeovers_ >= takeovers_to_be_sure; }
  void dispute_is_over() { takeovers_ = 0; }

 private:
  static constexpr Duration steady_after = 10s;
  static constexpr int takeovers_to_be_sure = 3;

  Duration pause_for_a_rival() const {
    return std::min<Duration>(1s * (1 << std::min(takeovers_ - takeovers_to_be_sure, 5)), 30s);
  }

  std::size_t place_ = 0;
  std::size_t failures_ = 0;
  int takeovers_ = 0;
  Time connected_at_ = long_ago;
  Backoff backoff_{100ms, 4s};
};

}  // namespace planar::mqtt
