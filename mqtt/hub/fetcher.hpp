// The one way to read retained topics from the broker. It gathers fetches into rounds, tries again, and
// carries on across connections. The replayed messages also go to every feature, so that one which comes
// after its fetch has ended can still be used.
#pragma once

#include <deque>
#include <memory>

#include "mqtt/hub/replay_reader.hpp"

namespace planar::mqtt {

struct Fetched {
  // `absent` means that the broker finished its replays without it, which is likely but never sure.
  enum class Outcome { found, absent, unknown };

  Outcome outcome = Outcome::unknown;
  std::string_view payload{};
};

struct Fetch {
  static constexpr int most_tries = 6;  // they take half a minute

  // When it ends as `unknown`: once its round is slow, once that is lost or refused, or never.
  enum class Patience { little, one_round, endless };
  enum class Priority { urgent, bulk, background };
  enum class Delay { slow_broker, another_try };

  // The answer is about the first, and the others are replayed with it. With none, the fetch just waits for
  // the replays of all earlier subscriptions, and ends as `absent`.
  std::vector<std::string> filters{};
  std::function<void(const Fetched&)> done = [](const Fetched&) {};
  Patience patience = Patience::one_round;
  Priority priority = Priority::urgent;
  std::function<int()> tries = [] { return 1; };  // the replays that must end without it, for it to be absent
  std::function<void(Delay)> on_delay{};          // for a caller that can go on meanwhile
  std::size_t expected_bytes = 0;
};

class Fetcher {
  struct Job;

 public:
  // Dropping it cancels the fetch. It must not outlive the Fetcher.
  using Handle = std::shared_ptr<Job>;

  explicit Fetcher(ReplayReader& reader) : reader_(reader) {}

  // `done` is called once, and never from inside this call.
  [[nodiscard]] Handle fetch(Fetch fetch);
  void allow_wide_rounds(bool allowed) { reader_.allow_wide_rounds(allowed); }
  std::size_t unanswered() const { return unanswered_; }

  void connected();
  void disconnected();
  void take(const Message& message);

 private:
  using Queue = std::deque<std::weak_ptr<Job>>;

  Task<> run();
  Time queue_those_due();
  void fill_round();
  void note_slow_round();
  void end_round(ReplayReader::Ending ending);
  void put_round_back();
  void end_try(const Handle& job, bool is_complete);
  void answer(const Handle& job, Fetched::Outcome unless_found);
  void forget(Job& job);

  ReplayReader& reader_;
  std::array<Queue, 3> queues_;  // by priority
  std::multimap<Time, std::weak_ptr<Job>> retries_;
  std::multimap<std::string_view, Job*> awaited_;  // the topics that have not come
  std::size_t unanswered_ = 0;
  Queue in_round_;
  ReplayReader::Round round_;
};

}  // namespace planar::mqtt
