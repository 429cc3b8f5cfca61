#include "app/web/event_feed.hpp"

#include <algorithm>

namespace planar::app {
namespace {

constexpr Duration time_to_gather_events = 100ms;
// Pings keep proxies from closing the stream, and show each end when the other has gone.
constexpr Duration between_pings = 5s;
constexpr std::size_t most_failures_kept = 1000;

std::string event_text(std::string_view name, std::string_view json) {
  return fmt::format("event: {}\ndata: {}\n\n", name, json);
}

}  // namespace

void EventFeed::configure(GatewayFacts facts) {
  facts_ = std::move(facts);
  gateway_changed();
}

MoreBody EventFeed::subscribe(std::function<void()> wake, Kind kind) {
  std::erase_if(readers_, [](const auto& reader) { return reader.expired(); });
  if (readers_.size() == most_readers) return {};
  if (readers_.empty()) list_every_display();
  const auto reader = std::make_shared<Reader>(Reader{
      .wake = std::move(wake), .kind = kind, .needs_ping = kind == Kind::page, .caught_up = log_.latest()});
  readers_.push_back(reader);
  summary_is_stale_ = true;
  ping_.set_within(between_pings);
  return [this, reader] { return std::optional{next_events(*reader)}; };
}

void EventFeed::fleet_changed() {
  std::erase_if(failures_, [&](const driver::EventPtr& failure) { return !fleet_.find(failure->id); });
  if (readers_.empty()) return;
  list_every_display();
  for (const auto& entry : readers_) {
    if (const auto reader = entry.lock()) reader->needs_fleet = true;
  }
  gateway_changed();
}

void EventFeed::value_changed(const driver::DisplayState& display, const protocol::Command& command,
                              driver::Report /*report*/) {
  if (readers_.empty()) return;
  log_.note(display, command.index, seen_by_all_);
  gather_.set_within(time_to_gather_events);
}

void EventFeed::identity_changed(const driver::DisplayState& display) {
  if (readers_.empty()) return;
  // The profile may be another now, which has fewer commands.
  std::erase_if(log_.note(display).commands,
                [&](const auto& change) { return change.index >= display.profile().commands.size(); });
  gather_.set_within(time_to_gather_events);
}

// The row tells an open page that the display has a new event.
void EventFeed::noted(const driver::EventPtr& event) {
  if (event->kind == driver::Event::Kind::failure) {
    failures_.push_front(event);
    if (failures_.size() > most_failures_kept) failures_.pop_back();
  }
  if (const auto* display = readers_.empty() ? nullptr : fleet_.find(event->id)) changed(*display);
}

std::string EventFeed::next_events(Reader& reader) {
  if (!reader.is_awake) return {};
  if (std::exchange(summary_is_stale_, false)) summary_ = protocol::to_text(gateway_summary(facts_, core_));
  std::string events;
  if (const auto digest = std::hash<std::string>{}(summary_); std::exchange(reader.summary, digest) != digest)
    events += event_text("gateway", summary_);
  if (std::exchange(reader.needs_fleet, false))
    events += event_text("fleet", fmt::format(R"({{"displays":{}}})", fleet_.displays().size()));
  events += next_rows(reader);
  if (log_.entries().upper_bound(reader.sent) != log_.entries().end()) return events;
  reader.caught_up = log_.latest();

  // Results follow the values that they confirm, and the clock follows the results of the tickets it leaves
  // out.
  if (reader.kind == Kind::page) {
    if (const auto results = tickets_.results_from(reader.next_result); !results.empty())
      return events + event_text("results", results);
    if (reader.needs_ping) events += event_text("clock", tickets_.clock_json());
  }
  if (reader.needs_ping && events.empty()) events = event_text("ping", "{}");
  reader.needs_ping = false;
  reader.is_awake = false;
  return events;
}

std::string EventFeed::next_rows(Reader& reader) const {
  std::string rows;
  const auto& entries = log_.entries();
  auto entry = entries.upper_bound(reader.sent);
  for (std::size_t count = 0; entry != entries.end() && count < rows_in_a_slice; ++entry, ++count) {
    std::vector<std::size_t> changed;
    for (const auto& [index, number] : entry->second.commands) {
      if (number > reader.caught_up) changed.push_back(index);
    }
    append_row(rows.append(count == 0 ? "[" : ","), *entry->second.display, changed);
    reader.sent = entry->first;
  }
  return rows.empty() ? "" : event_text("displays", rows + ']');
}

void EventFeed::changed(const driver::DisplayState& display) {
  if (readers_.empty()) return;
  log_.note(display);
  gather_.set_within(time_to_gather_events);
}

void EventFeed::gateway_changed() {
  summary_is_stale_ = true;
  wake_soon();
}

void EventFeed::wake_soon() {
  if (!readers_.empty()) gather_.set_within(time_to_gather_events);
}

void EventFeed::list_every_display() {
  log_.clear();
  for (const auto* display : fleet_.displays()) log_.note(*display);
}

void EventFeed::wake_readers() {
  std::erase_if(readers_, [](const auto& reader) { return reader.expired(); });
  if (readers_.empty()) log_.clear();
  seen_by_all_ = log_.latest();
  for (const auto& entry : readers_) {
    const auto reader = entry.lock();
    reader->is_awake = true;
    reader->wake();
    seen_by_all_ = std::min(seen_by_all_, reader->caught_up);
  }
}

void EventFeed::ping() {
  for (const auto& entry : readers_) {
    if (const auto reader = entry.lock()) reader->needs_ping = true;
  }
  // A failed attempt to reach the broker raises no event, and may have another cause than the last.
  summary_is_stale_ = summary_is_stale_ || (facts_.broker && !facts_.broker().connected);
  wake_readers();
  if (!readers_.empty()) ping_.set_in(between_pings);
}

}  // namespace planar::app
