#include "mqtt/api/state_publisher.hpp"

#include "mqtt/api/payloads.hpp"

namespace planar::mqtt {

void StatePublisher::hold(const driver::DisplayState& display, Hold reason) {
  accounts_[&display].holds |= static_cast<int>(reason);
}

void StatePublisher::release(const driver::DisplayState& display, Hold reason) {
  owe(display).holds &= ~static_cast<int>(reason);
}

std::optional<Message> StatePublisher::next_in_backlog() {
  for (; !turns_.empty(); turns_.pop_front()) {
    const auto found = accounts_.find(turns_.front());
    if (found == accounts_.end()) continue;
    if (auto message = next_of(*found->first, found->second)) return message;
    found->second.awaits_turn = false;
  }
  return std::nullopt;
}

void StatePublisher::publish_everything() {
  for (const auto* display : fleet_.displays()) publish_display(*display);
}

void StatePublisher::publish_display(const driver::DisplayState& display) {
  auto& account = owe(display);
  account.info = account.availability = true;
  account.values.assign(display.profile().commands.size(), true);
  account.first_value = 0;
}

void StatePublisher::publish_topic(const std::string& topic, std::string_view id) {
  const auto* display = fleet_.find(id);
  if (!display) return;
  if (topic == topics_.info(id)) owe(*display).info = true;
  if (topic == topics_.availability(id)) owe(*display).availability = true;
  const auto* command = display->profile().find(topic.substr(topic.rfind('/') + 1));
  if (command && topic == topics_.state(id, command->code)) owe(*display, *command);
}

void StatePublisher::value_changed(const driver::DisplayState& display, const protocol::Command& command,
                                   driver::Report report) {
  if (report == driver::Report::if_changed) {
    owe(display, command);
    return;
  }
  // A user's request is waiting for this value, so it skips the backlog: it must arrive before the result.
  hub_.connection().send(state_message(display, command));
  if (auto& values = accounts_[&display].values; command.index < values.size()) values[command.index] = false;
}

StatePublisher::Account& StatePublisher::owe(const driver::DisplayState& display) {
  auto& account = accounts_[&display];
  if (!std::exchange(account.awaits_turn, true)) turns_.push_back(&display);
  hub_.connection().wake();
  return account;
}

void StatePublisher::owe(const driver::DisplayState& display, const protocol::Command& command) {
  auto& account = owe(display);
  account.values.resize(std::max(account.values.size(), display.profile().commands.size()));
  account.values[command.index] = true;
  account.first_value = std::min(account.first_value, command.index);
}

// Availability goes last, so that nobody is told `online` and shown stale states.
std::optional<Message> StatePublisher::next_of(const driver::DisplayState& display, Account& account) const {
  if (account.is_settled && std::exchange(account.info, false))
    return retained_message(topics_.info(display.id()), info_payload(topics_.gateway, display));
  if (account.holds != 0) return std::nullopt;
  const auto& commands = display.profile().commands;
  for (auto& index = account.first_value; index < std::min(account.values.size(), commands.size()); ++index) {
    if (!account.values[index]) continue;
    account.values[index] = false;
    if (display.value(commands[index])) return state_message(display, commands[index]);
  }
  if (!std::exchange(account.availability, false) || !display.online()) return std::nullopt;
  return retained_message(topics_.availability(display.id()), *display.online() ? online : offline);
}

Message StatePublisher::state_message(const driver::DisplayState& display,
                                      const protocol::Command& command) const {
  return retained_message(topics_.state(display.id(), command.code),
                          protocol::text_of(*display.value(command)));
}

}  // namespace planar::mqtt
