// Finds out, on each connection, whether the retain flag tells an old message from a live one.
//
// In standard MQTT it does. But a server that "stores everything", as ioBroker does, keeps every topic's last
// value, retained or not. It replays them all with no flag, and may set the flag on live messages. So the
// probe publishes three messages that are not retained, one before subscribing to them and two after. A
// standard broker passes on the last two. Such a server sends back only the one that it has stored.
#pragma once

#include "mqtt/client/connection.hpp"

namespace planar::mqtt {

class StoreProbe {
 public:
  // `filter` has a wildcard and matches `topic`. `token` sets our messages apart. `done` is called once for
  // each begin(), when stores_everything() is known, and again where a very late message corrects that.
  StoreProbe(Connection& connection, TimerQueue& timers, std::string topic, std::string filter,
             std::string token, std::function<void()> done);

  void begin_on_new_connection();
  // Probes again and keeps what is known so far. This serves to wait for the end of another replay.
  void begin();
  void cancel();
  // Whether the message was one of the probe's.
  bool take(const Message& message);
  // Call this when a message that we published before subscribing to it comes back without the retain flag.
  void note_replay_without_flag() { count(before); }
  // Call this when a replay comes with the retain flag. It ends the wait, unless the server has already shown
  // that it stores everything.
  void conclude_that_flags_hold();
  void conclude_now();

  bool is_over() const { return !is_waiting_; }
  bool stores_everything() const { return stores_everything_; }
  bool echoes() const { return arrivals_[first_after] > 0; }

 private:
  enum Step { before, first_after, second_after };

  void send(Step step, std::function<void()> done);
  void count(std::size_t step);
  void await_quiet();
  void wait_ran_out();
  bool looks_stored() const;
  void conclude(bool stores_everything);

  Connection& connection_;
  std::string topic_;
  std::string filter_;
  std::string token_;
  std::function<void()> done_;

  int probes_ = 0;
  std::array<int, 3> arrivals_{};
  bool is_waiting_ = false;
  bool has_sent_all_ = false;
  bool stores_everything_ = false;
  bool is_a_guess_ = false;  // the wait ran out before any of the probe's messages had come
  Timer verdict_;
};

}  // namespace planar::mqtt
