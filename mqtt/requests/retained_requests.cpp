#include "mqtt/requests/retained_requests.hpp"

#include <algorithm>

#include "mqtt/api/payloads.hpp"
#include "protocol/support/log.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration time_for_an_echo = 3s;
constexpr Duration time_for_a_peer_to_clear = 5s;
constexpr std::size_t most_request_topics = 20'000;
constexpr std::size_t longest_request_topic = 512;
constexpr std::size_t most_listed_requests = 200;
constexpr int most_lines = 20;
constexpr Duration time_for_the_most_lines = 1h;

}  // namespace

std::map<std::string, std::uint32_t> RetainedRequests::old_ones() const {
  std::map<std::string, std::uint32_t> requests;

  for (const auto& [topic, finding] : findings_) {
    if (finding.was_old && requests.size() < most_listed_requests) requests[topic] = finding.payload;
  }
  return requests;
}

void RetainedRequests::recall(const std::string& topic, std::uint32_t payload) {
  if (!has_room_for(topic) ||
      !findings_.try_emplace(topic, Finding{.payload = payload, .was_old = true}).second)
    return;
  broker_bridges_.start();
  hub_.calls.gateway_info_changed();
}

void RetainedRequests::ready() {
  if (!findings_.empty()) broker_bridges_.start();
}

void RetainedRequests::disconnected() {
  for (auto& [topic, finding] : findings_) {
    finding.is_cleared = false;
    finding.echoes_due = 0;
  }
  broker_bridges_.disconnected();
  last_live_.clear();
  echoes_overdue_.cancel();
}

void RetainedRequests::note_live(const Message& request) {
  if (last_live_.size() >= most_request_topics) last_live_.clear();
  last_live_[digest(request.topic)] = {checksum(request.payload), hub_.timers().now()};
  if (const auto found = findings_.find(request.topic); found != findings_.end())
    found->second.is_cleared = false;
}

void RetainedRequests::note_repeat(const Message& request) {
  findings_.at(request.topic).is_cleared = false;
  if (broker_bridges_.is_resending()) broker_bridges_.note_resending();
}

void RetainedRequests::note_replay(const Message& request) {
  const auto payload = checksum(request.payload);
  const auto live = last_live_.find(digest(request.topic));
  const bool was_live = live != last_live_.end() && live->second.payload == payload;

  Finding unremembered;
  auto& finding = has_room_for(request.topic) ? findings_[request.topic] : unremembered;
  if (finding.payload == payload && finding.is_cleared) return;
  if (finding.payload != payload) {
    if (!was_live || !finding.is_logged) log_finding(request.topic, was_live);
    withdraw(request.topic, finding);
    finding.payload = payload;
    finding.was_old = !was_live;
    finding.is_logged = true;
    if (finding.was_old) hub_.calls.gateway_info_changed();
  }
  clear(request.topic, finding);
  broker_bridges_.start();
}

bool RetainedRequests::may_be_old(const Message& request) const {
  const auto found = findings_.find(request.topic);
  if (found == findings_.end() || request.payload.empty()) return false;
  if (found->second.payload != checksum(request.payload)) return false;
  return found->second.was_old ? broker_bridges_.may_be_resending() : broker_bridges_.is_resending();
}

bool RetainedRequests::take_clearing(const Message& message, bool is_shared) {
  if (!message.payload.empty()) return false;
  const bool is_set = topics_.levels(message.topic)[1] == "set";
  const auto found = findings_.find(message.topic);
  if (found == findings_.end()) return is_shared && take_peers_clearing(message.topic, is_set);

  auto& finding = found->second;
  const auto age = hub_.timers().now() - finding.cleared_at;
  if (finding.echoes_due > 0) {
    --finding.echoes_due;
    return true;
  }
  // Every gateway that has the group clears its retained requests, so this may be another gateway's clearing.
  if (is_shared && (age < time_for_a_peer_to_clear || !finding.is_cleared || !finding.is_reported))
    return age < time_for_a_peer_to_clear || take_peers_clearing(message.topic, is_set) || is_set;
  if (!finding.is_reported && !finding.was_old) return false;
  // Someone has cleared the request by hand, so the broker that it was first sent to no longer has it.
  withdraw(message.topic, finding);
  return is_set;
}

// When several gateways get a live request that was retained, the first to clear it leaves the others no
// replay to find. They learn that it was retained from that clearing.
bool RetainedRequests::take_peers_clearing(const std::string& topic, bool is_set) {
  const auto live = last_live_.find(digest(topic));
  // An empty get may be a real request, and carrying out one too many does no harm, so only sets count.
  if (!is_set || live == last_live_.end() || hub_.timers().now() - live->second.at > time_for_a_peer_to_clear)
    return false;
  if (has_room_for(topic) && findings_[topic].payload != live->second.payload) {
    withdraw(topic, findings_[topic]);
    findings_[topic].payload = live->second.payload;
    broker_bridges_.start();
  }
  return true;
}

void RetainedRequests::report(const std::string& topic, std::string_view trouble) {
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

bool RetainedRequests::has_room_for(const std::string& topic) const {
  return findings_.contains(topic) ||
         (findings_.size() < most_request_topics && topic.size() <= longest_request_topic);
}

void RetainedRequests::clear(const std::string& topic, Finding& finding) {
  finding.is_cleared = true;
  finding.cleared_at = hub_.timers().now();
  ++finding.echoes_due;
  hub_.connection().send_confirmed(retained_message(topic, ""),
                                   [this] { echoes_overdue_.set_in(time_for_an_echo); });
}

void RetainedRequests::check_echoes() {
  for (auto& [topic, finding] : findings_) {
    if (finding.echoes_due > 0 && hub_.habits().echoes)
      report(topic, "can't be cleared, since the broker does not let the gateway write there");
    finding.echoes_due = 0;
  }
}

// The entry in `findings_` stays, so that recall() can't bring the request back from a gateway's info that
// still lists it.
void RetainedRequests::withdraw(const std::string& topic, Finding& finding) {
  if (std::exchange(finding.is_reported, false)) hub_.problems().resolve(problem::old_request, topic);
  if (std::exchange(finding.was_old, false)) hub_.calls.gateway_info_changed();
  finding.payload = 0;
}

void RetainedRequests::log_finding(const std::string& topic, bool was_live) {
  const auto now = hub_.timers().now();
  if (now - logging_since_ > time_for_the_most_lines) {
    logging_since_ = now;
    lines_logged_ = 0;
  }
  if (++lines_logged_ > most_lines) return;
  const auto line = fmt::format(
      "a retained request on {} {}{}", text::quoted(topic),
      was_live ? "was cleared, so that it can't run again" : "was not carried out, and was cleared",
      lines_logged_ == most_lines ? " (for a while, no more of these are logged)" : "");
  log::write(was_live ? log::Level::info : log::Level::warning, line);
}

}  // namespace planar::mqtt
