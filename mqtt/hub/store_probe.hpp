// Finds out, on each connection, whether the retain flag tells an old message from a live one.
//
// In standard MQTT it does. But a server that "stores everything", as ioBroker does, keeps every topic's last
// value, retained or not. It replays them all with no flag, and may set the flag on live messages. So the
// probe publishes three messages that are not retained, one before subscribing to them and two after. A
// standard broker passes on the last two. Such a server sends back only the one that it has stored.
#pragma once

#include <array>

#include "mqtt/api/topics.hpp"
#include "mqtt/client/connection.hpp"
#include "protocol/support/sequence.hpp"

namespace planar::mqtt {

class StoreProbe {
 public:
  // It uses the gateway's own topic that ends in `leaf`, and `token` sets its messages apart. Its tasks must
  // run on `sequence`.
  StoreProbe(Connection& connection, Sequence& sequence, const Topics& topics, std::string_view leaf,
             std::string token);

  // A second probe on one connection keeps what is known, and serves to wait for the end of another replay.
  void begin();
  // It ends once the broker's habits say whether it echoes and whether it stores everything.
  Task<> verdict();
  // A verdict that was reached before any message had come is only a guess. This waits for one to correct it.
  Task<bool> shows_late_that_all_is_stored();

  // Whether the message was one of the probe's.
  bool take(const Message& message);
  // Call these when a message that we retained before subscribing to it comes back.
  void note_replay_without_flag() { count(before); }
  void note_replay_with_flag();
  void cut_short();

  bool was_cut_short() const { return wait_ != Wait::in_full; }
  const std::string& topic() const { return topic_; }

 private:
  enum Step { before, first_after, second_after };
  enum class Wait { in_full, cut_short, flags_hold };

  Message message_for(Step step) const;
  void count(std::size_t step);
  bool has_heard_nothing() const { return arrivals_ == decltype(arrivals_){}; }
  bool looks_stored() const;

  Connection& connection_;
  BrokerHabits& habits_ = connection_.habits();
  Sequence& sequence_;
  std::string topic_;
  std::string filter_;
  std::string token_;
  int probes_ = 0;
  std::array<int, 3> arrivals_{};
  Wait wait_ = Wait::in_full;
};

}  // namespace planar::mqtt
