// Reports each publication or subscription that the broker refuses as a problem, with its cause, and tries it
// again now and then.
//
// A message that vanishes, or that a broker hangs up on, may be forbidden or too large. To tell which, one of
// the same size is sent to a topic of the gateway's own that is known to work.
#pragma once

#include "mqtt/hub/hub.hpp"
#include "protocol/support/backoff.hpp"

namespace planar::mqtt {

class Refusals final : public Feature {
 public:
  explicit Refusals(Hub& hub);

  void refused(const Refusal& refusal);
  // The broker replayed a retained message that we had published, so it has stored it.
  void read_back(const Attempt& attempt);

  void ready() override { probe_next_size(); }
  void disconnected() override;
  void received(const Message& message) override;

  // Tries again at once, since a user who reloads may just have fixed the broker.
  void fleet_changed() override;
  void display_removed(const driver::DisplayState& display) override;

 private:
  struct Reported {
    Refusal refusal;
    std::string_view code;
    Time last_seen;
    Fetcher::Handle retry{};
  };
  enum class Evidence { accepted, read_back };

  void probe_next_size();
  void explain(Refusal::Cause cause);
  void report(const Refusal& refusal);
  void mended(const Attempt& attempt, Evidence evidence);
  void plan_retry();
  void retry();

  BrokerRules& rules_ = hub_.connection().rules();
  std::map<std::string, Reported> reported_;  // the refusals that are reported, by their problem's subject
  std::deque<Refusal> unexplained_;
  std::string size_probe_;  // the payload of the size probe in flight; empty if there is none
  bool needs_everything_again_ = false;

  Backoff quiet_retries_{30s, 10min};
  // For refusals by hanging up, where each failed retry costs the connection.
  Backoff costly_retries_{5min, 6h};
  Timer no_echo_{hub_.timers(), [this] { explain(Refusal::Cause::size); }};
  Timer retry_{hub_.timers(), [this] { retry(); }};
};

}  // namespace planar::mqtt
