#include "mqtt/state_publisher.hpp"

#include "mqtt/payloads.hpp"

namespace planar::mqtt {

void StatePublisher::publish_again(const driver::DisplayState& display) {
  owe(display) = {true, true, std::vector<bool>(display.profile().commands.size(), true)};
}

void StatePublisher::resume(const driver::DisplayState& display) {
  paused_.erase(&display);
  publish_again(display);
}

void StatePublisher::display_removed(const driver::DisplayState& display) {
  owed_.erase(&display);
  paused_.erase(&display);
}

std::optional<Message> StatePublisher::next() {
  for (; !turns_.empty(); turns_.pop_front()) {
    const auto found = owed_.find(turns_.front());
    if (found == owed_.end()) continue;
    if (auto message = next_of(*found->first, found->second)) return message;
    owed_.erase(found);
  }
  return std::nullopt;
}

void StatePublisher::value_changed(const driver::DisplayState& display, const protocol::Command& command,
                                   driver::Cause cause) {
  // A user is waiting for this one, and it must arrive before the result.
  const bool urgent = cause == driver::Cause::request;
  if (urgent) client_.send(state_message(display, command));
  if (urgent && !owed_.contains(&display)) return;
  auto& owed = owe(display);
  owed.values.resize(std::max(owed.values.size(), display.profile().commands.size()));
  owed.values[command.index] = !urgent;
  owed.first_value = std::min(owed.first_value, command.index);
}

StatePublisher::Owed& StatePublisher::owe(const driver::DisplayState& display) {
  const auto [entry, is_new] = owed_.try_emplace(&display);
  if (is_new) turns_.push_back(&display);
  client_.wake();
  return entry->second;
}

// Availability goes last, so that nobody is told `online` and shown stale states.
std::optional<Message> StatePublisher::next_of(const driver::DisplayState& display, Owed& owed) const {
  if (std::exchange(owed.info, false))
    return retained_message(topics_.info(display.id()), info_payload(topics_.gateway, display));
  if (paused_.contains(&display)) return std::nullopt;
  const auto& commands = display.profile().commands;
  for (auto& index = owed.first_value; index < std::min(owed.values.size(), commands.size()); ++index) {
    if (!owed.values[index]) continue;
    owed.values[index] = false;
    if (display.value(commands[index])) return state_message(display, commands[index]);
  }
  if (!std::exchange(owed.availability, false) || !display.online()) return std::nullopt;
  return retained_message(topics_.availability(display.id()), *display.online() ? online : offline);
}

Message StatePublisher::state_message(const driver::DisplayState& display,
                                      const protocol::Command& command) const {
  return retained_message(topics_.state(display.id(), command.code),
                          protocol::text_of(*display.value(command)));
}

}  // namespace planar::mqtt
