// Clears requests that are found retained on the broker. It remembers them too, since a bridge between
// brokers may send them again as if they were live.
#pragma once

#include <unordered_map>

#include "mqtt/api/topics.hpp"
#include "mqtt/requests/broker_bridge_watch.hpp"

namespace planar::mqtt {

class RetainedRequests {
 public:
  RetainedRequests(Hub& hub, const Topics& topics) : hub_(hub), topics_(topics) {}

  // The retained requests that were never seen live, by topic, with their payloads' checksums. They go into
  // the gateway's info, from which recall() takes them after a restart, or from another gateway.
  std::map<std::string, std::uint32_t> old_ones() const;
  void recall(const std::string& topic, std::uint32_t payload);

  void ready();
  void disconnected();
  BrokerBridgeWatch& broker_bridges() { return broker_bridges_; }

  void note_live(const Message& request);
  void note_repeat(const Message& request);
  // Clears the request from the broker, unless this is one more copy of a replay that has been dealt with.
  void note_replay(const Message& request);

  // Whether a live request has the payload that was found retained, at a time when a bridge may have sent it.
  bool may_be_old(const Message& request) const;
  // Whether a live message was sent to clear a retained request, and so is no request itself. An empty
  // payload may also be a get, or a faulty set, and those must get their results. `is_shared` is true for a
  // group that spans gateways.
  bool take_clearing(const Message& message, bool is_shared);
  void report(const std::string& topic, std::string_view trouble);

 private:
  // The last request that was found retained on a topic.
  struct Finding {
    std::uint32_t payload = 0;
    bool was_old = false;     // we never saw it live
    bool is_cleared = false;  // we have cleared it, and nothing has come on its topic since
    Time cleared_at = long_ago;
    int echoes_due = 0;  // our own clearing messages that the broker has yet to send back
    bool is_reported = false;
    bool is_logged = false;
  };
  struct Sighting {
    std::uint32_t payload = 0;
    Time at{};
  };

  bool has_room_for(const std::string& topic) const;
  void clear(const std::string& topic, Finding& finding);
  void check_echoes();
  void withdraw(const std::string& topic, Finding& finding);
  bool take_peers_clearing(const std::string& topic, bool is_set);
  void log_finding(const std::string& topic, bool was_live);

  Hub& hub_;
  const Topics& topics_;
  BrokerBridgeWatch broker_bridges_{hub_};
  std::map<std::string, Finding> findings_;              // by topic
  std::unordered_map<std::size_t, Sighting> last_live_;  // by the topic's digest
  int lines_logged_ = 0;
  Time logging_since_ = long_ago;
  Timer echoes_overdue_{hub_.timers(), [this] { check_echoes(); }};
};

}  // namespace planar::mqtt
