#include "mqtt/client/broker_rules.hpp"

namespace planar::mqtt {
namespace {

constexpr std::size_t most_remembered_kinds = 2048;
constexpr std::size_t hang_ups_for_one_root = 2;
constexpr std::size_t hang_ups_for_all_roots = 6;

std::string first_level(const std::string& topic) { return topic.substr(0, topic.find('/')); }

std::string parent_of(const std::string& topic) { return topic.substr(0, topic.rfind('/') + 1); }

Refusal::Cause cause_of(int reason_code) {
  if (reason_code == reason::packet_too_large) return Refusal::Cause::size;
  const bool names_topic = reason_code == reason::not_authorised || reason_code == reason::topic_name_invalid;
  return names_topic ? Refusal::Cause::topic : Refusal::Cause::unknown;
}

}  // namespace

BrokerRules::Verdict BrokerRules::judge(const Attempt& attempt) const {
  const Key key{attempt.verb, attempt.kind};
  if (const auto ban = banned_from_size_.find(key);
      ban != banned_from_size_.end() && attempt.size >= ban->second)
    return Verdict::withhold;
  if (refused_topics_.contains(attempt.topic) && attempt.verb == Attempt::Verb::publish)
    return Verdict::try_alone;
  if (proven_.contains(key)) return attempt.size > proven_size_ ? Verdict::try_alone : Verdict::send;
  if (attempt.is_response() &&
      (response_roots_hung_up_on_.count(first_level(attempt.topic)) >= hang_ups_for_one_root ||
       response_roots_hung_up_on_.size() >= hang_ups_for_all_roots)) {
    return Verdict::withhold;
  }
  if (attempt.is_response() && !distrusts_siblings_ && attempt.size <= proven_size_ &&
      proven_parents_.contains(parent_of(attempt.topic)) && !is_suspected(attempt)) {
    return Verdict::send_for_an_answer;
  }
  // Messages that are not retained always get a trial. They can come at any time,
  // and a hang-up would then lose the results that were sent behind them.
  const bool comes_late = attempt.verb == Attempt::Verb::publish && !attempt.retained;
  return tries_every_kind_ || comes_late || attempt.size > proven_size_ ? Verdict::try_alone : Verdict::send;
}

void BrokerRules::passed(const Attempt& attempt) {
  if (proven_.size() >= most_remembered_kinds) proven_.clear();
  proven_.emplace(attempt.verb, attempt.kind);
  if (attempt.verb == Attempt::Verb::publish) refused_topics_.erase(attempt.topic);
  if (attempt.is_response() && attempt.topic.find('/') != std::string::npos &&
      proven_parents_.size() < most_remembered_kinds)
    proven_parents_.insert(parent_of(attempt.topic));
  if (const auto found = suspected_.find({attempt.verb, attempt.kind});
      found != suspected_.end() && attempt.size >= found->second / 2) {
    suspected_.erase(found);
  }
  proven_size_ = std::max(proven_size_, attempt.size);
}

Refusal BrokerRules::refused(const Attempt& attempt, int reason_code) {
  const auto cause = cause_of(reason_code);
  if (cause == Refusal::Cause::size) return ban(attempt, cause, Refusal::Sign::answer);
  if (refused_topics_.size() < most_remembered_kinds) refused_topics_.insert(attempt.topic);
  return {attempt, cause, Refusal::Sign::answer};
}

Refusal BrokerRules::ban(const Attempt& attempt, Refusal::Cause cause, Refusal::Sign sign) {
  const Key key{attempt.verb, attempt.kind};
  const bool may_be_size = cause != Refusal::Cause::topic && attempt.size > proven_size_;
  // A ban on size starts at three quarters of this one. Discovery documents differ a little in size, and each
  // would otherwise need a trial of its own.
  if (banned_from_size_.size() < most_remembered_kinds)
    banned_from_size_[key] = may_be_size ? std::max(attempt.size / 4 * 3, proven_size_ + 1) : 0;
  if (!may_be_size) proven_.erase(key);
  return {attempt, cause, sign};
}

std::optional<Refusal> BrokerRules::hung_up_on(const Attempt& attempt, int reason_code) {
  tries_every_kind_ = true;
  if (attempt.is_response()) response_roots_hung_up_on_.insert(first_level(attempt.topic));
  const bool is_first_time = suspected_.emplace(Key{attempt.verb, attempt.kind}, attempt.size).second;
  const bool root_is_banned = attempt.is_response() && judge(attempt) == Verdict::withhold;
  if (is_first_time && !root_is_banned && cause_of(reason_code) == Refusal::Cause::unknown)
    return std::nullopt;
  return ban(attempt, cause_of(reason_code), Refusal::Sign::hang_up);
}

Refusal::Cause BrokerRules::likely_cause(std::size_t size) const {
  if (size <= largest_delivered_) return Refusal::Cause::topic;
  return size >= smallest_too_large_ ? Refusal::Cause::size : Refusal::Cause::unknown;
}

void BrokerRules::start_afresh() {
  const bool distrusts_siblings = distrusts_siblings_ || has_trusted_a_sibling_;
  forget_all();
  distrusts_siblings_ = distrusts_siblings;
}

void BrokerRules::forget_all() {
  *this = {};
  tries_every_kind_ = true;
}

void BrokerRules::lift_bans() {
  tries_every_kind_ = true;
  banned_from_size_.clear();
  response_roots_hung_up_on_.clear();
  if (suspected_.size() >= most_remembered_kinds) suspected_.clear();
}

}  // namespace planar::mqtt
