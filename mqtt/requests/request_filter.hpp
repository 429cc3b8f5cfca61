// Lets live requests through to the router, and no old ones.
//
// A request that the broker has retained comes again with each subscription, and each time that a bridge
// between brokers connects. So a replayed request is never carried out, and is cleared from the broker. A
// live request arrives without its retain flag, so afterwards we subscribe again, and clear it too if it is
// replayed. Where the clearing can't reach the broker that the request was first sent to, the payload comes
// back as if live. Such a repeat is held until a replay shows whether it was retained.
#pragma once

#include "mqtt/requests/request_router.hpp"
#include "mqtt/requests/retained_requests.hpp"
#include "mqtt/requests/stored_requests.hpp"

namespace planar::mqtt {

class RequestFilter final : public Feature {
 public:
  RequestFilter(Hub& hub, RequestRouter& router, LastRun& last_run, Peers& peers);

  const RetainedRequests& retained() const { return retained_; }

  void connected() override { replayed_at_ = hub_.timers().now(); }
  void ready() override { retained_.ready(); }
  void disconnected() override;
  void received(const Message& message) override;

 private:
  struct Held {
    Message message;
    bool is_repeat = false;
    bool is_retained = false;
  };

  void shed(const Message& message);
  void recall(const GatewayInfo& info);
  bool mark_held_as_retained(const Message& evidence);
  void handle_live(const Message& request);
  void pass_on(const Message& request);
  void ask_for_replay();
  void check_held_requests();
  void release(Fetched::Outcome outcome, std::size_t count);

  RequestRouter& router_;

  RetainedRequests retained_{hub_, topics_};

  StoredRequests stored_{hub_};
  std::deque<Held> held_;
  Fetcher::Handle check_;  // of the held requests
  Time replayed_at_ = long_ago;
  Timer next_replay_{hub_.timers(), [this] { ask_for_replay(); }};
};

}  // namespace planar::mqtt
