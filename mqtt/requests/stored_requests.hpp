// Takes the place of RetainedRequests on a server that stores everything, as ioBroker does.
//
// Such a server keeps every request, which is nobody's mistake, and replays them as we connect. It has no
// bridges, and a replay later on would look live. So old requests are cleared then, and never looked for
// again.
#pragma once

#include "mqtt/hub/hub.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {

class StoredRequests {
 public:
  explicit StoredRequests(Hub& hub) : hub_(hub) {}

  // Whether a message on a request's topic is a request that was sent just now.
  bool admit(const Message& message) {
    if (message.replayed) {
      if (!message.payload.empty()) clear(message.topic);
      return false;
    }
    const auto found = cleared_.find(message.topic);
    if (!message.payload.empty() || found == cleared_.end()) return true;
    if (std::exchange(found->second.is_echo_due, false)) return false;
    // The server sends the empty value again, with the retain flag, soon after we have connected.
    const bool is_get = hub_.settings().topics.levels(message.topic)[1] == "get";
    return is_get && (!message.retained || hub_.timers().now() - found->second.at >= 1min);
  }

  void disconnected() { cleared_.clear(); }

 private:
  static constexpr std::size_t most_topics = 20'000;
  static constexpr int most_lines = 20;

  struct Cleared {
    Time at;
    bool is_echo_due;
  };

  void clear(const std::string& topic) {
    if (cleared_.contains(topic)) return;
    if (cleared_.size() < most_topics) cleared_[topic] = {hub_.timers().now(), hub_.habits().echoes};
    hub_.connection().send(retained_message(topic, ""));
    if (lines_ == most_lines) return;
    ++lines_;
    log::info("a retained request on {} was not carried out, and was cleared", text::quoted(topic));
  }

  Hub& hub_;
  std::map<std::string, Cleared> cleared_;
  int lines_ = 0;
};

}  // namespace planar::mqtt
