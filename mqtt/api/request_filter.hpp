// Lets live requests through to the router, and no old ones.
//
// A request that the broker has retained comes again with each subscription, and with each connection of a
// bridge. So one that is replayed is never carried out, and is cleared. A live one arrives without its retain
// flag, so after it the broker is asked to replay, and it is cleared too if it was retained. Where clearing
// can't reach the origin, the payload comes back as if live: such a repeat is held until a replay shows
// whether it was retained.
#pragma once

#include <unordered_map>

#include "mqtt/api/bridge_watch.hpp"
#include "mqtt/api/request_router.hpp"

namespace planar::mqtt {

class RequestFilter final : public Feature {
 public:
  RequestFilter(Hub& hub, RequestRouter& router, const Topics& topics);

  // For the gateway's info, which is all that outlasts a restart.
  std::map<std::string, std::uint32_t> old_requests() const;

  void connected() override;
  void wildcards_skip_parents(bool skip) override;
  void ready() override;
  void disconnected() override;
  void received(const Message& message) override;
  void shed(const Message& message) override;

 private:
  // The last request that was found retained on a topic.
  struct Finding {
    std::uint32_t payload = 0;
    Time cleared_at = long_ago;
    bool was_old = false;  // we never saw it live
    bool is_cleared = false;
    bool is_reported = false;
    bool is_explained = false;
    int echoes_due = 0;  // of our own clearing
  };
  struct Sighting {
    std::uint32_t payload = 0;
    Time at{};
  };
  struct Held {
    Message message;
    bool is_repeat = false;
    bool is_retained = false;
  };

  void recall(const Message& gateway_info);
  bool is_a_peers_clearing(const Message& message, bool is_set);
  bool has_room_for(const std::string& topic) const;
  void take_replay(const Message& message);
  void log_finding(const std::string& topic, bool was_live);
  void clear(const std::string& topic, Finding& finding);
  void check_clearing();
  bool is_clearing(const Message& message);
  bool may_be_old(const Message& message) const;
  void pass_on(const Message& message);
  void ask_for_replay();
  void settle_the_held();
  void release(ReplayReader::Outcome outcome, std::size_t count);
  void report(const std::string& topic, std::string_view trouble);

  Hub& hub_;
  RequestRouter& router_;
  const Topics& topics_;
  std::string gateway_infos_ = topics_.of_gateway("+", "info");
  BridgeWatch bridges_{hub_};

  std::map<std::string, Finding> findings_;              // by topic
  std::unordered_map<std::size_t, Sighting> last_live_;  // by the topic's digest
  std::deque<Held> held_;
  bool is_settling_ = false;
  bool needs_parent_filters_ = false;
  Time replayed_at_ = long_ago;
  int lines_logged_ = 0;
  Time logging_since_ = long_ago;
  Timer next_replay_{hub_.agenda(), [this] { ask_for_replay(); }};
  Timer echoes_overdue_{hub_.agenda(), [this] { check_clearing(); }};
};

}  // namespace planar::mqtt
