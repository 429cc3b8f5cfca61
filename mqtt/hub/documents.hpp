// The retained topics that one publisher has for each display or group. The publisher says when something may
// have changed, and drafts the messages when asked. This gathers changes, skips what the broker has already,
// and sends again what it may lack.
#pragma once

#include "mqtt/hub/registry.hpp"

namespace planar::mqtt {

class Documents {
 public:
  // What the broker should hold for the id, in the order of sending. Empty while there is nothing to say.
  using Draft = std::function<std::vector<Message>(const std::string& id)>;

  Documents(Registry& registry, TimerQueue& timers, Rank rank, Draft draft);

  // It is drafted within `delay`, so that changes which come close together share a message. The gateway's
  // own id is empty.
  void changed(const std::string& id, Duration delay = {});
  void forget(const std::string& id);
  void resend(const Scope& scope);
  // Whether we have sent the topic, and with another payload.
  bool contradicts(const std::string& id, const Message& message) const;

 private:
  struct Sent {
    std::size_t topic;  // both are digests
    std::size_t payload;
  };
  struct Entry {
    std::vector<Sent> sent;
    Time due_at = never;
  };

  std::optional<Message> next();
  void draft(const std::string& id, Entry& entry);

  Registry& registry_;
  TimerQueue& timers_;
  Draft draft_;
  std::map<std::string, Entry> entries_;
  std::multimap<Time, std::string> due_;
  std::deque<Message> outgoing_;
  Timer next_due_{timers_, [this] { registry_.wake(); }};
};

}  // namespace planar::mqtt
