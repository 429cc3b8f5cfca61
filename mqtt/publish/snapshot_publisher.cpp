#include "mqtt/publish/snapshot_publisher.hpp"

#include "driver/request/values_json.hpp"
#include "mqtt/api/payloads.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration between_snapshots = 250ms;
// The writes of one request come close together, and can then share a snapshot.
constexpr Duration time_to_gather_values = 50ms;
constexpr std::size_t largest_old_snapshot = std::size_t{64} * 1024;

// Fills in what has not been read from `old_values`, and empties that once none of it is needed.
protocol::Json known_values(const driver::DisplayState& display, std::string& old_values) {
  const auto old = old_values.empty() ? protocol::Json::object() : protocol::Json::parse(old_values);
  auto values = protocol::Json::object();
  bool needs_old = false;
  for (const auto& command : display.profile().commands) {
    if (const auto* value = display.value(command)) {
      values[command.code] = driver::value_json(driver::make_reading(command, *value));
    } else if (const auto found = old.find(command.code); found != old.end()) {
      values[command.code] = *found;
      needs_old = true;
    }
  }
  if (!needs_old && display.has_been_read()) old_values = {};
  return values;
}

}  // namespace

std::string values_in_snapshot(std::string_view snapshot) {
  if (snapshot.size() > largest_old_snapshot) return {};
  const auto json = protocol::parse_json(snapshot);
  if (!json || !json->contains("values")) return {};
  const auto& values = json->at("values");
  const auto is_a_value = [](const protocol::Json& value) {
    return value.is_null() || value.is_string() || value.is_number_integer();
  };
  return values.is_object() && std::ranges::all_of(values, is_a_value) ? protocol::to_text(values) : "";
}

void SnapshotPublisher::received(const Message& message) {
  if (!message.replayed) return;
  if (!enabled_) look_for_leftovers(message);
  const auto found = entries_.find(topics_.id_in(message.topic));
  if (found == entries_.end() || message.topic != topics_.snapshot(found->first)) return;
  auto& entry = found->second;
  if (!std::exchange(entry.takes_old_values, false) || entry.display->has_been_read()) return;
  entry.old_values = values_in_snapshot(message.payload);
  plan(entry);
}

// With snapshots off, those of our last run are stale, and so is one from a display's previous gateway.
void SnapshotPublisher::look_for_leftovers(const Message& message) {
  const auto id = topics_.id_in(message.topic);
  if (message.topic == topics_.gateway_info()) {
    if (had_snapshots_ || !parse_gateway_info(message.payload).has_snapshots) return;
    had_snapshots_ = true;
    for (const auto* display : fleet_.displays()) to_clear_.push_back(display->id());
    hub_.connection().wake();
  } else if (!fleet_.find(id) || message.payload.empty()) {
    return;
  } else if (message.topic == topics_.snapshot(id)) {
    hub_.connection().send(retained_message(message.topic, ""));
  } else if (message.topic == topics_.info(id) && parse_info(message.payload).gateway != topics_.gateway &&
             asked_for_.emplace(id).second) {
    hub_.reader().ask({{topics_.snapshot(id)}, [this, id = std::string(id)](auto) { asked_for_.erase(id); }},
                      ReplayReader::Priority::last);
  }
}

std::optional<Message> SnapshotPublisher::next_in_backlog() {
  if (!to_clear_.empty()) {
    auto message = retained_message(topics_.snapshot(to_clear_.front()), "");
    to_clear_.pop_front();
    if (to_clear_.empty()) hub_.emit(&Feature::gateway_info_changed);
    return message;
  }
  while (!due_.empty() && due_.begin()->first <= hub_.timers().now()) {
    const auto found = entries_.find(due_.extract(due_.begin()).mapped());
    if (found == entries_.end() || !std::exchange(found->second.is_due, false)) continue;
    if (auto message = snapshot_of(found->second)) return message;
  }
  if (!due_.empty()) next_due_.set_by(due_.begin()->first);
  return std::nullopt;
}

void SnapshotPublisher::publish_everything() {
  for (const auto& [id, entry] : entries_) publish_display(*entry.display);
}

void SnapshotPublisher::publish_display(const driver::DisplayState& display) {
  const auto found = entries_.find(display.id());
  if (found == entries_.end()) return;
  found->second.must_resend = true;
  plan(found->second);
}

void SnapshotPublisher::publish_topic(const std::string& topic, std::string_view id) {
  if (const auto* display = fleet_.find(id); display && topic == topics_.snapshot(id))
    publish_display(*display);
}

std::vector<std::string> SnapshotPublisher::topics_of(std::string_view id) const {
  if (!enabled_ && !had_snapshots_) return {};
  return {topics_.snapshot(id)};
}

void SnapshotPublisher::display_added(const driver::DisplayState& display) {
  if (enabled_) entries_[display.id()] = {&display};
}

void SnapshotPublisher::status_settled(const driver::DisplayState& display) {
  if (!enabled_) return;
  entries_.at(display.id()).has_status = true;
  changed(display);
}

void SnapshotPublisher::model_changed(const driver::DisplayState& display,
                                      const driver::Identity& /*earlier*/) {
  const auto found = entries_.find(display.id());
  if (found == entries_.end()) return;
  found->second.takes_old_values = false;
  found->second.old_values = {};
  plan(found->second);
}

void SnapshotPublisher::changed(const driver::DisplayState& display) {
  if (const auto found = entries_.find(display.id()); found != entries_.end()) plan(found->second);
}

void SnapshotPublisher::plan(Entry& entry) {
  if (!entry.has_status || std::exchange(entry.is_due, true)) return;
  const auto when = std::max(hub_.timers().now() + time_to_gather_values, entry.sent_at + between_snapshots);
  due_.emplace(when, entry.display->id());
  next_due_.set_by(when);
}

std::optional<Message> SnapshotPublisher::snapshot_of(Entry& entry) {
  const auto& display = *entry.display;
  protocol::Json json{{"id", display.id()}, {"timestamp", ""}, {"status", name_of(*display.status())}};
  json["values"] = known_values(display, entry.old_values);
  const auto content = digest(protocol::to_text(json));
  const bool is_new = std::exchange(entry.content, content) != content;
  if (!std::exchange(entry.must_resend, false) && !is_new) return std::nullopt;
  if (is_new) entry.stamp = wall_time_();
  entry.sent_at = hub_.timers().now();
  json["timestamp"] = driver::timestamp_text(entry.stamp);
  return retained_message(topics_.snapshot(display.id()), protocol::to_text(json));
}

}  // namespace planar::mqtt
