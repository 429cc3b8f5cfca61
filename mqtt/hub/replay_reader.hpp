// Reads retained topics by subscribing to their exact names, which works on every broker, and tells when the
// broker has probably replayed them all.
//
// MQTT marks no end to a replay, and a live message may overtake it. So each round of subscriptions ends with
// one to a bookmark, a topic that we have just retained, whose replay queues behind the others. Even so,
// `complete` is no proof that a topic which didn't come is absent. The replayed messages go to every feature
// as usual, so that one which comes after its round is still used.
#pragma once

#include "mqtt/client/connection.hpp"

namespace planar::mqtt {

class ReplayReader {
 public:
  // With the lasting subscriptions, this stays within the 50 that AWS IoT Core allows.
  static constexpr std::size_t topics_in_a_round = 32;
  // Most brokers allow any number, and a large fleet would need thousands of rounds. So its rounds grow to
  // this many topics, until the broker refuses, drops or hangs up on one.
  static constexpr std::size_t topics_in_a_wide_round = 256;

  // ActiveMQ Artemis hangs for half a minute if a subscription ends while it is still delivering on it.
  static constexpr Duration pause_before_unsubscribing = 25ms;

  enum class Ending { complete, refused, lost };
  enum class Priority { first, last };
  struct Ask {
    std::vector<std::string> filters{};  // at most `topics_in_a_round`
    std::function<void(Ending)> done = [](Ending) {};
    std::function<void()>
        is_late{};  // called before `done` if the replay is slow, for callers that can go on without it
    std::size_t expected_bytes = 0;
  };

  ReplayReader(Connection& connection, TimerQueue& timers, Problems& problems, std::string bookmark,
               std::string token);

  // A lost connection drops every ask, without calling its callbacks.
  void ask(Ask ask, Priority priority = Priority::first);
  void disconnected();
  // Whether the message was a replay of our bookmark.
  bool take(const Message& message);
  // Call this for any other replay. One that comes after the bookmark shows that more may follow, and so
  // delays the end of the round.
  void note_replay();
  // Returns whether the refusal may only mean that the round was too wide. The round is then made again.
  bool take_refusal(const Attempt& attempt);

  // This also gives them another chance on a broker that has objected.
  void allow_wide_rounds(bool allowed) { may_widen_ = allowed; }
  // How many topics the next round may have.
  std::size_t width() const { return width_; }

  // Ends each round after a fixed time, with no bookmark. This is for a server that stores everything (see
  // StoreProbe), whose replay has no retain flag but comes after a fixed delay.
  void go_by_time();
  // For a broker that replays nothing that we retain. Each ask then ends as `lost` at once, until a bookmark
  // does come.
  void stop_waiting();
  bool gets_replays() const { return mode_ != Mode::not_waiting; }

 private:
  enum class Mode { by_bookmark, by_time, not_waiting };
  struct Round {
    std::vector<Ask> asks{};
    std::vector<std::string> filters{};
    std::set<std::string> refused_kinds{};
    int first_bookmark = 0;
    Time began{};
    Time last_asked{};
    Duration waited{};  // for the bookmark, not counting the time that sending took
    Duration wait{};
    Duration pause{};  // between the bookmark's arrival and the end of the round
    bool was_too_wide = false;

    bool is_wide() const { return filters.size() > topics_in_a_round; }
  };

  void begin_round();
  void subscribe();
  void start_waiting();
  void wait_ran_out();
  void tell_of_lateness();
  void end_round(Ending ending);
  void narrow();

  Connection& connection_;
  TimerQueue& timers_;
  Problems& problems_;
  std::string bookmark_;
  std::string token_;

  std::array<std::deque<Ask>, 2> queues_;  // by priority
  std::optional<Round> round_;
  Mode mode_ = Mode::by_bookmark;
  int bookmarks_ = 0;
  Duration patience_;
  Time unanswered_since_ = never;
  std::size_t bytes_in_a_round_;
  std::size_t width_ = topics_in_a_round;
  bool may_widen_ = false;
  Timer next_round_{timers_, [this] { begin_round(); }};
  Timer wait_{timers_, [this] { wait_ran_out(); }};
  Timer finish_{timers_, [this] { end_round(Ending::complete); }};
  Timer late_{timers_, [this] { tell_of_lateness(); }};
  Timer recheck_{timers_, [this] { ask({}, Priority::last); }};
};

}  // namespace planar::mqtt
