// Finds the packet that a broker hangs up on, so that it can't keep the gateway off the broker.
//
// Many brokers answer a forbidden topic or an oversized message by closing the connection, with no word of
// why. So a packet of a kind or size that has not passed before is put on trial: nothing follows it until the
// broker has answered. Where the connection ends in between, that packet is to blame, and its like are
// banned.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "mqtt/client/message.hpp"

namespace planar::mqtt {

// A publication or a subscription, as an ACL and a size limit see it.
struct Attempt {
  enum class Verb { publish, subscribe, subscribe_to_wildcard };

  Verb verb = Verb::publish;
  std::string topic{};
  std::string kind{};  // a filter for all topics that a broker likely treats alike; a stranger's is itself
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

class Trials {
 public:
  enum class Verdict { send, send_for_an_answer, try_alone, withhold };

  // A shortcut for the bulk of a start: true only where judge() would say `send`.
  bool is_routine(const Message& message) const {
    return message.retained && !is_wary_ && message.size() <= proven_size_ && banned_from_size_.empty() &&
           refused_topics_.empty();
  }
  Verdict judge(const Attempt& attempt) const;
  bool is_suspected(const Attempt& attempt) const {
    return suspected_.contains({attempt.verb, attempt.kind});
  }
  void sent_for_an_answer() { has_trusted_a_sibling_ = true; }
  void passed(const Attempt& attempt);
  // The broker said no, and kept the connection. Only a size is banned for that, since other topics of the
  // kind may be allowed, and asking costs little.
  Refusal refused(const Attempt& attempt, int reason_code);
  // The connection ended with `attempt` on trial. Once may be chance, unless the broker gave a reason.
  std::optional<Refusal> hung_up_on(const Attempt& attempt, int reason_code);

  // The connection ended for no fault of a packet's, so the broker may come back with other rules.
  void start_afresh();
  // The broker was away, so no packet of ours was to blame.
  void forget_all();
  // What is banned gets another trial.
  void lift_bans();

 private:
  Refusal ban(const Attempt& attempt, Refusal::Cause cause, Refusal::Sign sign);

  using Key = std::pair<Attempt::Verb, std::string>;

  // Trials cost a round trip each. Until a connection has been lost, the gateway's own topics are spared
  // them.
  bool is_wary_ = false;
  std::set<Key> proven_;
  std::size_t proven_size_ = 512;
  std::map<Key, std::size_t> suspected_;  // each with its size
  std::map<Key, std::size_t> banned_from_size_;
  std::set<std::string> refused_topics_;
  // Clients often name a new response topic for each request, under one parent. Those are spared their
  // trials, unless a connection has been lost after that was done.
  std::set<std::string> proven_parents_;
  bool has_trusted_a_sibling_ = false;
  bool distrusts_siblings_ = false;
  // A client may name a new response topic each time, so repeated hang-ups ban its neighbours too.
  std::multiset<std::string> response_roots_hung_up_on_;
};

}  // namespace planar::mqtt
