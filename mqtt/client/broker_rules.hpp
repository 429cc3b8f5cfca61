// The one table of what this broker allows and how it behaves. Probes, the sender and the checks write to it,
// and everything else, `doctor` included, reads it.
//
// It also finds the packet that a broker hangs up on, so that it can't keep the gateway off the broker.
// Many brokers answer a forbidden topic or an oversized message by closing the connection, without saying
// why. So a packet of a kind or size that has not passed before is put on trial: nothing else is sent until
// the broker has answered. If the connection ends in between, that packet is blamed, and packets like it are
// banned, which means that they are no longer sent.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "mqtt/client/transport.hpp"

namespace planar::mqtt {

// A publication or a subscription, as an ACL and a size limit see it.
struct Attempt {
  enum class Verb { publish, subscribe, subscribe_to_wildcard };

  Verb verb = Verb::publish;
  std::string topic{};
  // A filter for all topics that a broker likely treats alike. A topic outside the gateway's and Home
  // Assistant's, such as a response topic, is its own kind.
  std::string kind{};
  std::size_t size = 0;
  bool retained = false;

  bool is_response() const { return verb == Verb::publish && kind == topic; }
};

struct Refusal {
  enum class Cause { unknown, topic, size };
  enum class Sign { answer, hang_up, vanishing };

  Attempt attempt{};
  Cause cause = Cause::unknown;
  Sign sign = Sign::answer;
};

// These are learnt afresh on each connection.
struct BrokerHabits {
  // How the end of a replay shows: by the retain flag on our bookmark, by the time that has passed, or not at
  // all.
  enum class Replays { flagged, timed, none };

  BrokerLimits limits{};  // as the broker states them
  Replays replays = Replays::flagged;
  bool echoes = false;                  // it passes our own messages back to us
  bool stores_everything = false;       // retained or not, as ioBroker does
  bool wildcards_skip_parents = false;  // the filter `a/#` fails to match the topic `a`
  bool loses_qos_0 = false;             // of retained messages
  Duration between_retained{};          // it loses retained messages that come faster
};

class BrokerRules {
 public:
  BrokerHabits habits;

  enum class Verdict { send, send_for_an_answer, try_alone, withhold };

  // A shortcut for the many retained messages at start-up. It is true only where judge() would say `send`.
  bool is_routine(const Message& message) const {
    return message.retained && !tries_every_kind_ && message.size() <= proven_size_ &&
           banned_from_size_.empty() && refused_topics_.empty();
  }
  Verdict judge(const Attempt& attempt) const;
  bool is_suspected(const Attempt& attempt) const {
    return suspected_.contains({attempt.verb, attempt.kind});
  }
  void sent_for_an_answer() { has_trusted_a_sibling_ = true; }
  void passed(const Attempt& attempt);
  // The broker refused the packet but kept the connection. Only a refused size leads to a ban, since other
  // topics of the kind may be allowed, and trying them costs little.
  Refusal refused(const Attempt& attempt, int reason_code);
  // The connection ended with `attempt` on trial. A first hang-up may be chance, and so returns no refusal
  // unless the broker gave a reason.
  std::optional<Refusal> hung_up_on(const Attempt& attempt, int reason_code);

  // Why a message of this size vanishes, where earlier ones show that.
  Refusal::Cause likely_cause(std::size_t size) const;
  void note_delivered(std::size_t size) { largest_delivered_ = std::max(largest_delivered_, size); }
  void note_too_large(std::size_t size) { smallest_too_large_ = std::min(smallest_too_large_, size); }
  void forget_size_limit() { smallest_too_large_ = SIZE_MAX; }

  // Call this when the connection has ended through no packet of ours. The broker may come back with other
  // rules, so what was learnt of them is forgotten.
  void start_afresh();
  // Call this when the broker proves to have been away, so that no packet of ours was to blame.
  void forget_all();
  // What is banned gets another trial.
  void lift_bans();

 private:
  Refusal ban(const Attempt& attempt, Refusal::Cause cause, Refusal::Sign sign);

  using Key = std::pair<Attempt::Verb, std::string>;

  // Each trial costs a round trip. So until a connection has been lost, the gateway's own retained topics and
  // subscriptions are sent without one.
  bool tries_every_kind_ = false;
  std::set<Key> proven_;
  std::size_t proven_size_ = 512;  // it was not hung up on, though it may have been dropped
  std::size_t largest_delivered_ = 256;
  std::size_t smallest_too_large_ = SIZE_MAX;
  std::map<Key, std::size_t> suspected_;  // kinds that the broker has hung up on, each with the packet's size
  std::map<Key, std::size_t> banned_from_size_;
  std::set<std::string> refused_topics_;
  // Clients often name a new response topic for each request, all under one parent. Once one has passed, its
  // siblings are sent without a trial, unless a connection has been lost after that was done.
  std::set<std::string> proven_parents_;
  bool has_trusted_a_sibling_ = false;
  bool distrusts_siblings_ = false;
  // The first level of the response topic, for each hang-up on one. A client may name a new response topic
  // each time, so repeated hang-ups ban all untried ones with that first level, and more ban all untried
  // ones.
  std::multiset<std::string> response_roots_hung_up_on_;
};

}  // namespace planar::mqtt
