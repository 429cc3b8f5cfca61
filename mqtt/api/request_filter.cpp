#include "mqtt/api/request_filter.hpp"

#include <algorithm>

#include <boost/crc.hpp>

#include "mqtt/api/payloads.hpp"
#include "mqtt/api/request_parser.hpp"
#include "protocol/log.hpp"
#include "protocol/text.hpp"

namespace planar::mqtt {
namespace {

// Long enough for the result to have gone first.
constexpr Duration replay_after_a_request = 100ms;
constexpr Duration between_replays = 1s;
constexpr Duration time_for_an_echo = 3s;
constexpr Duration time_for_a_peer_to_clear = 5s;
constexpr std::size_t most_request_topics = 20'000;
constexpr std::size_t longest_request_topic = 512;
constexpr std::size_t most_held_requests = 256;
constexpr int most_lines = 20;
constexpr Duration time_for_the_most_lines = 1h;
constexpr std::size_t most_listed_requests = 200;

// Unlike digest(), it is the same in every build, so it can be stored.
std::uint32_t checksum(std::string_view payload) {
  boost::crc_32_type crc;
  crc.process_bytes(payload.data(), payload.size());
  return crc.checksum();
}

}  // namespace

RequestFilter::RequestFilter(Hub& hub, RequestRouter& router, const Topics& topics)
    : hub_(hub), router_(router), topics_(topics) {}

std::map<std::string, std::uint32_t> RequestFilter::old_requests() const {
  std::map<std::string, std::uint32_t> requests;
  if (hub_.probe().stores_everything()) return requests;
  for (const auto& [topic, finding] : findings_) {
    if (finding.was_old && requests.size() < most_listed_requests) requests[topic] = finding.payload;
  }
  return requests;
}

void RequestFilter::connected() {
  needs_parent_filters_ = false;
  ask_for_replay();
}

void RequestFilter::wildcards_skip_parents(bool skip) {
  needs_parent_filters_ = skip;
  for (const auto& filter : {topics_.set("+"), topics_.get("+")}) {
    if (skip) {
      hub_.connection().subscribe(filter);
    } else {
      hub_.connection().end_subscription(filter);
    }
  }
}

void RequestFilter::ready() {
  if (!findings_.empty()) bridges_.start();
}

void RequestFilter::disconnected() {
  for (auto& [topic, finding] : findings_) {
    finding.is_cleared = false;
    finding.echoes_due = 0;
  }
  bridges_.disconnected();
  release(ReplayReader::Outcome::lost, held_.size());
  last_live_.clear();
  next_replay_.cancel();
  echoes_overdue_.cancel();
}

void RequestFilter::received(const Message& message) {
  bridges_.received(message);
  if (matches(gateway_infos_, message.topic)) recall(message);
  if (!router_.is_ours(message.topic)) return;
  if (message.replayed) {
    if (!message.payload.empty()) take_replay(message);
    return;
  }
  if (is_clearing(message)) return;
  const bool is_repeat = may_be_old(message);
  const auto is_for_same_id = [&](const Held& held) {
    return topics_.id_in(held.message.topic) == topics_.id_in(message.topic);
  };
  if (!is_repeat && std::ranges::none_of(held_, is_for_same_id)) {
    pass_on(message);
  } else if (held_.size() < most_held_requests) {
    held_.push_back({message, is_repeat});
    held_.back().message.payload = message.payload.substr(0, largest_payload + 1);
    held_.back().message.payload.shrink_to_fit();
    settle_the_held();
  } else {
    shed(message);
  }
}

void RequestFilter::shed(const Message& message) {
  if (message.retained && !hub_.probe().stores_everything()) return;
  if (router_.is_ours(message.topic))
    router_.refuse(message,
                   {driver::ErrorCode::busy, "requests came faster than the gateway could take them"});
}

// From our last run, and from a peer that has cleared a group's request before we could find it.
void RequestFilter::recall(const Message& gateway_info) {
  if (gateway_info.payload.find("old_requests") == std::string::npos) return;
  for (const auto& [topic, payload] : parse_gateway_info(gateway_info.payload).old_requests) {
    if (!router_.is_ours(topic) || !has_room_for(topic)) continue;
    if (!findings_.try_emplace(topic, Finding{.payload = payload, .was_old = true}).second) continue;
    bridges_.start();
    hub_.emit(&Feature::gateway_info_changed);
  }
}

bool RequestFilter::has_room_for(const std::string& topic) const {
  return findings_.contains(topic) ||
         (findings_.size() < most_request_topics && topic.size() <= longest_request_topic);
}

void RequestFilter::take_replay(const Message& message) {
  const auto payload = checksum(message.payload);
  bool is_held = false;
  for (auto& held : held_) {
    if (held.message.topic == message.topic && held.message.payload == message.payload)
      is_held = held.is_retained = true;
  }
  const auto live = last_live_.find(digest(message.topic));
  const bool was_live = live != last_live_.end() && live->second.payload == payload;

  Finding unremembered;
  auto& finding = has_room_for(message.topic) ? findings_[message.topic] : unremembered;
  if (finding.payload == payload && finding.is_cleared && !is_held) return;
  if (std::exchange(finding.payload, payload) != payload) {
    if (std::exchange(finding.was_old, !was_live) || !was_live) hub_.emit(&Feature::gateway_info_changed);
    if (std::exchange(finding.is_reported, false))
      hub_.problems().resolve(problem::old_request, message.topic);
    if (!was_live || !std::exchange(finding.is_explained, true)) log_finding(message.topic, was_live);
  }
  clear(message.topic, finding);
  bridges_.start();
}

void RequestFilter::log_finding(const std::string& topic, bool was_live) {
  const auto now = hub_.agenda().now();
  if (now - logging_since_ > time_for_the_most_lines) {
    logging_since_ = now;
    lines_logged_ = 0;
  }
  if (++lines_logged_ > most_lines) return;
  const auto line = fmt::format(
      "a retained request on {} {}{}", text::quoted(topic),
      was_live ? "was cleared, so that it can't run again" : "was not carried out, and was cleared",
      lines_logged_ == most_lines ? " (for a while, no more of these are logged)" : "");
  // On a server that stores everything, that is the fate of every request, and nobody's mistake.
  log::write(was_live || hub_.probe().stores_everything() ? log::Level::info : log::Level::warning, line);
}

void RequestFilter::clear(const std::string& topic, Finding& finding) {
  finding.is_cleared = true;
  finding.cleared_at = hub_.agenda().now();
  if (hub_.probe().stores_everything() && !hub_.probe().echoes()) {
    hub_.connection().send(retained_message(topic, ""));
    return;
  }
  ++finding.echoes_due;
  hub_.connection().send(retained_message(topic, ""), [this] { echoes_overdue_.set_in(time_for_an_echo); });
}

void RequestFilter::check_clearing() {
  for (auto& [topic, finding] : findings_) {
    if (std::exchange(finding.echoes_due, 0) > 0 && hub_.probe().echoes())
      report(topic, "can't be cleared, since the broker does not let the gateway write there");
  }
}

// An empty payload is also a get, or a set that is at fault, and those must get their results.
bool RequestFilter::is_clearing(const Message& message) {
  if (!message.payload.empty()) return false;
  const bool is_set = topics_.levels(message.topic)[1] == "set";
  if (const auto found = findings_.find(message.topic); found != findings_.end()) {
    auto& finding = found->second;
    if (finding.echoes_due > 0) {
      --finding.echoes_due;
      return true;
    }
    // Someone has cleared it by hand, so the origin no longer has it.
    const bool may_be_a_peers = router_.spans_gateways(message) &&
                                hub_.agenda().now() - finding.cleared_at < time_for_a_peer_to_clear;
    if ((finding.is_reported ||
         (finding.was_old && !router_.spans_gateways(message) && !hub_.probe().stores_everything())) &&
        !may_be_a_peers) {
      hub_.problems().resolve(problem::old_request, message.topic);
      finding = {.is_explained = true};
      hub_.emit(&Feature::gateway_info_changed);
      return is_set;
    }
    // A server that stores everything may send the empty value again.
    const bool is_sent_again = message.retained && hub_.agenda().now() - finding.cleared_at < 1min;
    if (hub_.probe().stores_everything() && (is_set || is_sent_again)) return true;
  }
  return router_.spans_gateways(message) && is_a_peers_clearing(message, is_set);
}

// Every gateway of a group clears its requests, and the first leaves the others nothing to find.
bool RequestFilter::is_a_peers_clearing(const Message& message, bool is_set) {
  const auto since = hub_.agenda().now() - time_for_a_peer_to_clear;
  bool follows_a_request = false;
  for (auto& held : held_) {
    if (held.message.topic == message.topic && held.is_repeat) follows_a_request = held.is_retained = true;
  }
  const auto found = findings_.find(message.topic);
  if (follows_a_request || (found != findings_.end() && found->second.cleared_at > since)) return true;
  const auto live = last_live_.find(digest(message.topic));
  // An empty get may just as well be meant, and one too many does no harm.
  if (!is_set || live == last_live_.end() || live->second.at < since)
    return is_set && found != findings_.end();
  if (has_room_for(message.topic)) {
    auto& finding = findings_[message.topic];
    if (finding.payload != live->second.payload) finding = {.payload = live->second.payload};
    bridges_.start();
  }
  return true;
}

bool RequestFilter::may_be_old(const Message& message) const {
  const auto found = findings_.find(message.topic);
  if (found == findings_.end() || found->second.payload != checksum(message.payload)) return false;
  if (hub_.probe().stores_everything()) return false;
  return found->second.was_old ? bridges_.may_be_resending() : bridges_.is_resending();
}

void RequestFilter::pass_on(const Message& message) {
  router_.route(message);
  // Only a payload can be retained. And a server that stores everything would replay without the flag.
  if (message.payload.empty() || hub_.probe().stores_everything()) return;
  const auto now = hub_.agenda().now();
  if (last_live_.size() >= most_request_topics) last_live_.clear();
  last_live_[digest(message.topic)] = {checksum(message.payload), now};
  if (const auto found = findings_.find(message.topic); found != findings_.end())
    found->second.is_cleared = false;
  if (hub_.is_ready())
    next_replay_.set_by(std::max(now + replay_after_a_request, replayed_at_ + between_replays));
}

// Subscribing to a request's own topic would overlap these, and some brokers then deliver a request twice.
void RequestFilter::ask_for_replay() {
  replayed_at_ = hub_.agenda().now();
  hub_.connection().subscribe(topics_.set("+", "#"));
  hub_.connection().subscribe(topics_.get("+", "#"));
  if (needs_parent_filters_) wildcards_skip_parents(true);
}

void RequestFilter::settle_the_held() {
  if (bridges_.is_resending()) bridges_.note_resending();
  if (held_.empty() || std::exchange(is_settling_, true)) return;
  ask_for_replay();
  hub_.reader().ask({.done = [this, count = held_.size()](auto outcome) { release(outcome, count); }});
}

// The first `count` were waiting as the replay was asked for.
void RequestFilter::release(ReplayReader::Outcome outcome, std::size_t count) {
  is_settling_ = false;
  for (; count > 0 || (!held_.empty() && !held_.front().is_repeat); count -= count > 0 ? 1 : 0) {
    const auto held = std::move(held_.front());
    held_.pop_front();
    if (!held.is_repeat || (!held.is_retained && outcome == ReplayReader::Outcome::complete)) {
      pass_on(held.message);
      continue;
    }
    if (held.is_retained)
      report(held.message.topic,
             "came again after it was cleared, from a one-way bridge or from a sender that retains it");
    router_.refuse(held.message, {driver::ErrorCode::invalid_request,
                                  "this repeats an old retained request, so it was not carried out; send it "
                                  "without the retain flag"});
  }
  settle_the_held();
}

void RequestFilter::report(const std::string& topic, std::string_view trouble) {
  if (const auto found = findings_.find(topic); found != findings_.end()) found->second.is_reported = true;
  // The topic is the sender's text, so it goes into a command to paste only where that is safe.
  const bool is_plain =
      std::ranges::all_of(topics_.levels(topic), is_valid_id) && topic.find('\'') == std::string::npos;
  hub_.problems().report(
      {problem::old_request,
       fmt::format("an old retained request on {} {}, and is not carried out; on the broker "
                   "that it was sent to, clear it with: mosquitto_pub -r -n -t '{}'",
                   text::quoted(topic), trouble, is_plain ? topic : "TOPIC")},
      topic);
}

}  // namespace planar::mqtt
