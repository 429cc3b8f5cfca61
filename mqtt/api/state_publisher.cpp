#include "mqtt/api/state_publisher.hpp"

#include "mqtt/api/payloads.hpp"

namespace planar::mqtt {

void StatePublisher::withhold(const driver::DisplayState& display, Withheld reason) {
  pending_[&display].withheld_for |= static_cast<int>(reason);
}

void StatePublisher::release(const driver::DisplayState& display, Withheld reason) {
  mark_pending(display).withheld_for &= ~static_cast<int>(reason);
}

std::optional<Message> StatePublisher::next_in_backlog() {
  for (; !turns_.empty(); turns_.pop_front()) {
    const auto found = pending_.find(turns_.front());
    if (found == pending_.end()) continue;
    if (auto message = next_of(*found->first, found->second)) return message;
    found->second.awaits_turn = false;
  }
  return std::nullopt;
}

void StatePublisher::publish_everything() {
  for (const auto* display : fleet_.displays()) publish_display(*display);
}

void StatePublisher::publish_display(const driver::DisplayState& display) {
  auto& pending = mark_pending(display);
  pending.info = pending.availability = pending.status = true;
  pending.values.assign(display.profile().commands.size(), true);
  pending.first_value = 0;
}

void StatePublisher::publish_topic(const std::string& topic, std::string_view id) {
  const auto* display = fleet_.find(id);
  if (!display) return;
  if (topic == topics_.info(id)) mark_pending(*display).info = true;
  if (topic == topics_.availability(id)) mark_pending(*display).availability = true;
  if (topic == topics_.status(id)) mark_pending(*display).status = true;
  const auto* command = display->profile().find(topic.substr(topic.rfind('/') + 1));
  if (command && topic == topics_.state(id, command->code)) mark_pending(*display, *command);
}

void StatePublisher::value_changed(const driver::DisplayState& display, const protocol::Command& command,
                                   driver::Report report) {
  if (report == driver::Report::if_changed) {
    mark_pending(display, command);
    return;
  }
  // A user's request is waiting for this value, so it skips the backlog: it must arrive before the result.
  hub_.connection().send(state_message(display, command));
  if (auto& values = pending_[&display].values; command.index < values.size()) values[command.index] = false;
}

StatePublisher::Pending& StatePublisher::mark_pending(const driver::DisplayState& display) {
  auto& pending = pending_[&display];
  if (!std::exchange(pending.awaits_turn, true)) turns_.push_back(&display);
  hub_.connection().wake();
  return pending;
}

void StatePublisher::mark_pending(const driver::DisplayState& display, const protocol::Command& command) {
  auto& pending = mark_pending(display);
  pending.values.resize(std::max(pending.values.size(), display.profile().commands.size()));
  pending.values[command.index] = true;
  pending.first_value = std::min(pending.first_value, command.index);
}

// Availability and status go last, so that nobody is told `online` and shown stale states.
std::optional<Message> StatePublisher::next_of(const driver::DisplayState& display, Pending& pending) const {
  if (pending.is_settled && std::exchange(pending.info, false))
    return retained_message(topics_.info(display.id()), info_payload(topics_.gateway, display));
  if (pending.withheld_for != 0) return std::nullopt;
  const auto& commands = display.profile().commands;
  for (auto& index = pending.first_value; index < std::min(pending.values.size(), commands.size()); ++index) {
    if (!pending.values[index]) continue;
    pending.values[index] = false;
    if (display.value(commands[index])) return state_message(display, commands[index]);
  }
  if (std::exchange(pending.availability, false) && display.online())
    return retained_message(topics_.availability(display.id()), *display.online() ? online : offline);
  if (std::exchange(pending.status, false) && pending.has_status)
    return retained_message(topics_.status(display.id()), name_of(*display.status()));
  return std::nullopt;
}

Message StatePublisher::state_message(const driver::DisplayState& display,
                                      const protocol::Command& command) const {
  return retained_message(topics_.state(display.id(), command.code),
                          protocol::text_of(*display.value(command)));
}

}  // namespace planar::mqtt
