#include "mqtt/publish/snapshot_publisher.hpp"

#include "driver/fleet/known_values.hpp"
#include "driver/state/calendar.hpp"

namespace planar::mqtt {
namespace {

constexpr Duration between_snapshots = 250ms;
// The writes of one request come close together, and can then share a snapshot.
constexpr Duration time_to_gather_values = 50ms;
constexpr std::size_t largest_old_snapshot = std::size_t{64} * 1024;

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

SnapshotPublisher::SnapshotPublisher(Hub& hub, LastRun& last_run, bool enabled)
    : Feature(hub), enabled_(enabled) {
  hub.registry().add_layout({.topics_of = [this](std::string_view id) {
    return enabled_ || had_snapshots_ ? std::vector{topics_.snapshot(id)} : std::vector<std::string>{};
  }});
  last_run.when_known([this](const GatewayInfo& info) {
    had_snapshots_ = info.has_snapshots;
    if (enabled_ || !had_snapshots_) return;
    for (const auto* display : fleet_.displays()) clear(display->id());
  });
}

void SnapshotPublisher::received(const Message& message) {
  if (!message.replayed || message.payload.empty() || !message.topic.ends_with("/snapshot")) return;
  const auto* display = fleet_.find(topics_.id_in(message.topic));
  if (!display || message.topic != topics_.snapshot(display->id())) return;
  if (!enabled_) {
    clear(display->id());
    return;
  }
  auto& entry = entries_.at(display->id());
  if (auto values = values_in_snapshot(message.payload); entry.takes_old_values && !values.empty())
    fleet_.recall_values(display->id(), std::move(values));
  entry.takes_old_values = false;
  changed(*display);
}

void SnapshotPublisher::display_added(const driver::DisplayState& display) {
  if (enabled_) entries_[display.id()] = {};
}

void SnapshotPublisher::display_removed(const driver::DisplayState& display) {
  entries_.erase(display.id());
  fetches_.erase(display.id());
  documents_.forget(display.id());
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
  fleet_.forget_earlier_values(display.id());
  changed(display);
}

// With snapshots off, one from the display's previous gateway is stale. If there is one, received() clears
// it.
void SnapshotPublisher::came_from(const driver::DisplayState& display, const std::string& /*gateway*/) {
  if (enabled_) return;
  fetches_[display.id()] =
      hub_.fetcher().fetch({.filters = {topics_.snapshot(display.id())},
                            .done = [this, &display](const Fetched&) { fetches_.erase(display.id()); },
                            .priority = Fetch::Priority::background});
}

void SnapshotPublisher::clear(const std::string& id) {
  if (!stale_.insert(id).second) return;
  const auto done = [this, id](bool is_whole) {
    if (stale_.erase(id) == 0) return;
    if (!is_whole) clear(id);
    if (stale_.empty()) hub_.calls.gateway_info_changed();
  };
  hub_.registry().clear({.id = id,
                         .topics = [this, id] { return std::vector{topics_.snapshot(id)}; },
                         .is_wanted = [] { return true; },
                         .done = done});
}

void SnapshotPublisher::changed(const driver::DisplayState& display) {
  const auto found = entries_.find(display.id());
  if (found == entries_.end() || !found->second.has_status) return;
  documents_.changed(
      display.id(),
      std::max(time_to_gather_values, found->second.drafted_at + between_snapshots - hub_.timers().now()));
}

std::vector<Message> SnapshotPublisher::draft(const std::string& id) {
  const auto& display = *fleet_.find(id);
  auto& entry = entries_.at(id);
  protocol::Json json{{"id", id}, {"timestamp", ""}, {"status", name_of(*display.status())}};
  auto& values = json["values"] = known_values(display);
  for (const auto& command : display.profile().commands) {
    if (!display.followed().has(command)) values.erase(command.code);
  }
  if (const auto content = digest(protocol::to_text(json)); content != entry.content) {
    entry.content = content;
    entry.stamp = hub_.core().environment().wall_time();
    entry.drafted_at = hub_.timers().now();
  }
  json["timestamp"] = driver::timestamp_text(entry.stamp);
  return {retained_message(topics_.snapshot(id), protocol::to_text(json))};
}

}  // namespace planar::mqtt
