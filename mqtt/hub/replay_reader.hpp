// Makes one round of short subscriptions, and tells when the broker has probably replayed all that it has for
// them. Subscribing to exact names works on every broker.
//
// MQTT marks no end to a replay, and a live message may overtake it. So each round ends with a subscription
// to a bookmark, a topic that we have retained, whose replay queues behind the others. Even so, `complete` is
// no proof that a topic which didn't come is absent.
#pragma once

#include "mqtt/client/connection.hpp"
#include "protocol/support/sequence.hpp"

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

  enum class Ending { complete, lost, too_wide };
  struct Round {
    std::vector<std::string> filters{};
    bool is_urgent = false;
    std::function<void()> on_slow = [] {};
  };

  ReplayReader(Connection& connection, TimerQueue& timers, Problems& problems, std::string bookmark,
               std::string token);

  // read() must run on this. `round` must last until it ends.
  Sequence& sequence() { return sequence_; }
  Task<Ending> read(const Round& round);
  void disconnected();

  void take_bookmark(const Message& message);
  // Returns whether it may be a replay. One that comes after the bookmark shows that more may follow, and so
  // delays the end of the round.
  bool take(const Message& message);
  // Returns whether the refusal may only mean that the round was too wide.
  bool take_refusal(const Attempt& attempt);
  // Whether the last round had a filter of this kind refused.
  bool was_refused(const std::string& filter) const;

  // With `none`, each round is lost at once, until a bookmark does come.
  void expect(BrokerHabits::Replays replays);
  bool gets_replays() const { return replays_ != BrokerHabits::Replays::none; }
  // This also gives them another chance on a broker that has objected.
  void allow_wide_rounds(bool allowed) { may_widen_ = allowed; }
  // What the next round may ask for.
  std::size_t most_topics() const { return width_; }
  std::size_t most_bytes() const { return most_bytes_; }

 private:
  static constexpr Duration least_patience = 1s;
  // An incoming request has to wait behind any replay, so on a slow link each round asks for few bytes.
  static constexpr std::size_t fewest_bytes_in_a_round = std::size_t{64} * 1024;
  static constexpr std::size_t most_bytes_in_a_round = std::size_t{1} << 20U;

  Task<> subscribe();
  Task<> await_bookmark();
  Task<> await_quiet();
  void learn_from(Duration took);
  bool is_wide() const { return round_ && round_->filters.size() > topics_in_a_round; }
  void narrow();

  Connection& connection_;
  BrokerHabits::Replays& replays_ = connection_.habits().replays;
  Problems& problems_;
  std::string bookmark_;
  std::string token_;

  // A bookmark that was asked for once and came can serve the next round too. After any other round a replay
  // of it may still be on its way, so it stays subscribed until a new one is retained.
  enum class Bookmark { none, reusable, in_doubt };
  Bookmark last_bookmark_ = Bookmark::none;
  int bookmarks_ = 0;
  Duration patience_ = least_patience;
  Time unanswered_since_ = never;
  Time next_round_at_ = long_ago;
  std::size_t most_bytes_ = fewest_bytes_in_a_round;
  std::size_t width_ = topics_in_a_round;
  bool may_widen_ = false;

  // Of the round that is under way.
  const Round* round_ = nullptr;
  struct Progress {
    int first_bookmark = 0;
    int bookmark_that_came = 0;
    int asks = 0;
    Time last_asked{};
    std::size_t replays = 0;
    bool is_too_wide = false;
    std::set<std::string> refused_kinds{};
  };
  Progress progress_;
  Sequence sequence_;
};

}  // namespace planar::mqtt
