#include "tests/soak/ledger.hpp"

#include "protocol/profile/value.hpp"

namespace planar::testing {

void Ledger::note_settings(const simulator::Panel& panel, std::string_view written) {
  const std::scoped_lock lock(mutex);
  for (const auto& code : watched_settings) {
    const auto value = protocol::text_of(
        decode_value(*panel.profile().find(code), protocol::Bytes{panel.get(code, Clock::now())}));
    auto& history = settings_[code];
    if (!history.held.empty() && history.held.back() == value) continue;
    if (code != written) history.by_hand.insert(history.held.size());
    history.held.push_back(value);
  }
}

void Ledger::note_write(const simulator::Panel& panel, const protocol::Frame& write) {
  const std::scoped_lock lock(mutex);
  note_settings(panel, write.code);
  if (write.code != "RCU" && !settings_.contains(write.code)) return;
  // The byte is decoded with this panel's own table. A byte that was meant for the other family then counts
  // as a key that nobody asked for.
  const auto value = protocol::text_of(decode_value(*panel.profile().find(write.code), write.data));
  check_lateness(write.code, value);
  if (write.code != "RCU") return;
  ++findings_.keys;
  if (presses_allowed_[value] == 0) {
    find(findings_.doubled_keys, value + " was pressed more often than it was asked for");
  } else {
    --presses_allowed_[value];
  }
}

// A write is late if every request that can explain it had its result before another set succeeded.
void Ledger::check_lateness(const std::string& command, const std::string& value) {
  ++findings_.writes;
  const auto explains = [&](const Asked& asked) { return asked.may_write(command, value); };
  if (is_asked_for(command, value) || std::ranges::any_of(std::span(ended_).subspan(overtaken_), explains))
    return;
  if (std::ranges::any_of(ended_, explains))
    find(findings_.late_writes,
         fmt::format("{} {} arrived after its result, and after a newer write", command, value));
}

bool Ledger::Asked::may_write(const std::string& command, const std::string& value) const {
  const auto write = writes.find(command);
  return write != writes.end() && write->second.value_or(value) == value;
}

bool Ledger::is_asked_for(const std::string& command, const std::string& value) const {
  const auto asks = [&](const auto& request) { return request.second.may_write(command, value); };
  return std::ranges::any_of(open_, asks) || std::ranges::any_of(exposed_, asks);
}

bool Ledger::may_ask_for(const std::string& key) const {
  const std::scoped_lock lock(mutex);
  return !is_asked_for("RCU", key);
}

void Ledger::note_request(int number, const Writes& writes) {
  const std::scoped_lock lock(mutex);
  requests_[number] = writes;
  auto& asked = open_[number] = {writes, {}};
  for (const auto& [code, history] : settings_) asked.held_then[code] = history.held.size() - 1;
  if (writes.contains("RCU")) presses_allowed_[writes.at("RCU").value()] = 1;
}

void Ledger::note_result(int number, const Json& result) {
  const std::scoped_lock lock(mutex);
  const auto request = open_.contains(number) ? open_.extract(number) : exposed_.extract(number);
  if (!request) {
    find(findings_.doubled_results, "a second result came: " + result.dump());
    return;
  }
  ++findings_.results[result["ok"] ? "ok" : result["errors"][0]["code"].get<std::string>()];
  for (const auto& item : result["values"].items()) {
    check_value(request.mapped(), item.key(),
                item.value().is_string() ? item.value().get<std::string>() : item.value().dump());
  }
  if (request.mapped().writes.empty()) return;
  if (result["ok"]) overtaken_ = ended_.size();
  ended_.push_back({request.mapped().writes, {}});
}

// The display must have held a result's value at some time since the request was sent. A value that was taken
// from a late reply can fail this check.
void Ledger::check_value(const Asked& asked, const std::string& command, const std::string& value) {
  if (command == "RCU" && presses_allowed_[value] != 0)
    find(findings_.wrong_states, value + " was confirmed, and never pressed");
  if (!settings_.contains(command)) return;
  const auto since = std::span(settings_[command].held).subspan(asked.held_then.at(command));
  if (std::ranges::count(since, value) == 0)
    find(findings_.wrong_states, fmt::format("a result has {} at {}", command, value));
}

// Published states must be values that the display held, in the order in which it held them.
void Ledger::note_state(const std::string& command, const std::string& value) {
  const std::scoped_lock lock(mutex);
  if (command == "MAC" && !value.empty() && !value.starts_with("02:08:07:0d:"))
    find(findings_.wrong_states, "MAC is " + value);
  if (!settings_.contains(command)) return;
  ++findings_.states;
  auto& history = settings_[command];
  history.state = value;
  // After a write of POW that got no reply, the gateway claims nothing. close() still requires the true
  // value.
  if (command == "POW" && value == "None") return;
  for (auto index = history.published; index < history.held.size(); ++index) {
    if (history.held[index] != value) continue;
    history.published = index;
    return;
  }
  find(findings_.wrong_states, fmt::format("{} was published as {}", command, value));
}

void Ledger::note_availability(const std::string& availability) {
  const std::scoped_lock lock(mutex);
  is_online_ = availability == "online";
}

void Ledger::broker_fails() {
  const std::scoped_lock lock(mutex);
  exposed_.merge(open_);
}

std::size_t Ledger::open_requests() const {
  const std::scoped_lock lock(mutex);
  return open_.size();
}

int Ledger::disagreements() const {
  const std::scoped_lock lock(mutex);
  return static_cast<int>(std::ranges::count_if(
      settings_, [](const auto& setting) { return setting.second.state != setting.second.held.back(); }));
}

bool Ledger::is_seen_on() const {
  const std::scoped_lock lock(mutex);
  return is_online_ && settings_.at("POW").state == "ON";
}

void Ledger::close() {
  const std::scoped_lock lock(mutex);
  for (const auto& request : open_)
    find(findings_.missing_results, fmt::format("request {} got no result", request.first));
  if (disagreements() > 0) find(findings_.wrong_states, "its last states are not what it holds");
  findings_.lost_by_broker += static_cast<int>(exposed_.size());
}

void Ledger::check_stored(const std::vector<Json>& events) const {
  const std::scoped_lock lock(mutex);
  check_events(events, {settings_.begin(), settings_.end()}, requests_, findings_.events);
}

void Ledger::find(int& count, const std::string& what) const {
  if (++count <= 10) std::cerr << id_ << ": " << what << '\n';
}

}  // namespace planar::testing
