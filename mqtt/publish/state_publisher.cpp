#include "mqtt/publish/state_publisher.hpp"

#include "mqtt/api/payloads.hpp"
#include "protocol/profile/numbers.hpp"

namespace planar::mqtt {

StatePublisher::StatePublisher(Hub& hub, LoopGuard& loop_guard, const Trimmer& trimmer)
    : Feature(hub), loop_guard_(loop_guard), trimmer_(trimmer) {
  hub.registry().add(Rank::states,
                     {[this] { return next_state(); }, [this](const Scope& scope) { resend(scope); }});
  hub.registry().add(Rank::rare_states, {[this] { return next_rare_state(); }});
  loop_guard.publish = [this](const auto& display, const auto& command) {
    value_changed(display, command, driver::Report::for_request);
  };
}

void StatePublisher::release(const driver::DisplayState& display) {
  pending_[&display].is_withheld = false;
  resend(display);
}

std::optional<Message> StatePublisher::next_state() {
  fleet_.note_backlog(turns_.back().size());
  for (const auto tier : tiers) {
    if (tier == Tier::rest && fleet_.is_large()) break;
    if (auto message = next_in(tier)) return message;
  }
  return std::nullopt;
}

std::optional<Message> StatePublisher::next_rare_state() {
  auto message = next_in(Tier::rest);
  // Otherwise next_state() is called again, and notes what is left.
  if (!message) fleet_.note_backlog(0);
  return message;
}

void StatePublisher::resend(const driver::DisplayState& display) {
  auto& pending = mark_pending_in_each_tier(display);
  pending.info = pending.availability = pending.status = pending.numeric_status = true;
  pending.values.resize(forms * display.profile().commands.size());
  for (const auto& command : display.profile().commands) {
    if (display.followed().has(command)) set_flags(pending, command, /*is_pending=*/true);
  }
}

void StatePublisher::resend(const Scope& scope) {
  if (!scope.id) {
    for (const auto* display : fleet_.displays()) resend(*display);
    return;
  }
  const auto& id = *scope.id;
  const auto& topic = scope.topic;
  const auto* display = fleet_.find(id);
  if (!display) return;
  if (topic.empty()) resend(*display);
  if (topic == topics_.info(id)) mark_pending(*display, Tier::everyday).info = true;
  if (topic == topics_.availability(id)) mark_pending(*display, Tier::power).availability = true;
  if (topic == topics_.status(id)) mark_pending(*display, Tier::power).status = true;
  if (topic == topics_.numeric_status(id)) mark_pending(*display, Tier::power).numeric_status = true;
  const auto* command = display->profile().find(topic.substr(topic.rfind('/') + 1));
  if (command && display->followed().has(*command) &&
      (topic == topics_.state(id, command->code) || topic == topics_.numeric(id, command->code)))
    mark_pending(*display, *command);
}

void StatePublisher::value_changed(const driver::DisplayState& display, const protocol::Command& command,
                                   driver::Report report) {
  if (report == driver::Report::if_changed && !display.followed().has(command)) return;
  if (!loop_guard_.lets_out(display, command)) return;
  if (report == driver::Report::if_changed || !hub_.connection().is_keeping_up()) {
    mark_pending(display, command);
    return;
  }
  // A user's request is waiting for this value, so it skips the backlog: it must arrive before the result.
  for (const auto form : {Form::state, Form::number}) {
    if (auto message = message_for(display, command, form)) hub_.connection().send(std::move(*message));
  }
  set_flags(pending_[&display], command, /*is_pending=*/false);
}

void StatePublisher::set_flags(Pending& pending, const protocol::Command& command, bool is_pending) {
  pending.values.resize(std::max(pending.values.size(), forms * (command.index + 1)));
  for (std::size_t form = 0; form < forms; ++form) pending.values[forms * command.index + form] = is_pending;
  if (is_pending) pending.first_value = std::min(pending.first_value, command.index);
}

StatePublisher::Pending& StatePublisher::mark_pending(const driver::DisplayState& display, Tier tier) {
  auto& pending = pending_[&display];
  const auto place = static_cast<std::size_t>(tier);
  if (!std::exchange(pending.awaits_turn.at(place), true)) turns_.at(place).push_back(&display);
  hub_.registry().wake();
  return pending;
}

StatePublisher::Pending& StatePublisher::mark_pending_in_each_tier(const driver::DisplayState& display) {
  for (const auto tier : tiers) mark_pending(display, tier);
  return pending_[&display];
}

void StatePublisher::mark_pending(const driver::DisplayState& display, const protocol::Command& command) {
  const bool is_polled_fast = std::ranges::count(display.profile().fast_poll, command.index) > 0;
  auto& pending = mark_pending(display, command.is_power() ? Tier::power
                                        : is_polled_fast   ? Tier::everyday
                                                           : Tier::rest);
  set_flags(pending, command, /*is_pending=*/true);
}

std::optional<Message> StatePublisher::next_in(Tier tier) {
  const auto place = static_cast<std::size_t>(tier);
  for (auto& turns = turns_.at(place); !turns.empty(); turns.pop_front()) {
    const auto found = pending_.find(turns.front());
    if (found == pending_.end()) continue;
    if (auto message = next_of(*found->first, found->second, fleet_.is_large() ? tier : Tier::rest))
      return message;
    found->second.awaits_turn.at(place) = false;
  }
  return std::nullopt;
}

// Availability and status go last, so that nobody is told `online` and shown stale states of this tier.
std::optional<Message> StatePublisher::next_of(const driver::DisplayState& display, Pending& pending,
                                               Tier up_to) const {
  // The parts of its identity come one by one, and a display that answers has them all by the time it is
  // online.
  const bool is_being_read =
      display.awaits_identity() || (!display.online() && display.value(display.profile().power()));
  if (pending.info && up_to != Tier::power && pending.is_settled && !is_being_read) {
    pending.info = false;
    return retained_message(topics_.info(display.id()),
                            info_payload(topics_.gateway, display, trimmer_.may_be_on_broker(display)));
  }
  // Power means the same on every model, so it need not wait for the old info, which may show another model.
  if (pending.is_withheld || (pending.awaits_old_info && up_to != Tier::power)) return std::nullopt;
  if (auto message = take_value(display, pending, up_to)) return message;
  if (pending.availability && display.online()) {
    pending.availability = false;
    return retained_message(topics_.availability(display.id()), *display.online() ? online : offline);
  }
  if (pending.status && pending.has_status) {
    pending.status = false;
    return retained_message(topics_.status(display.id()), name_of(*display.status()));
  }
  if (pending.numeric_status && pending.has_status && hub_.settings().numeric) {
    pending.numeric_status = false;
    return retained_message(topics_.numeric_status(display.id()),
                            std::to_string(number_of(*display.status())));
  }
  return std::nullopt;
}

std::optional<Message> StatePublisher::take_value(const driver::DisplayState& display, Pending& pending,
                                                  Tier up_to) const {
  const auto& profile = display.profile();
  const auto count = std::min(pending.values.size() / forms, profile.commands.size());
  std::optional<Message> message;
  const auto take = [&](std::size_t index) {
    for (std::size_t form = 0; index < count && form < forms && !message; ++form) {
      if (!pending.values[forms * index + form]) continue;
      pending.values[forms * index + form] = false;
      message = message_for(display, profile.commands[index], static_cast<Form>(form));
    }
    return message.has_value();
  };
  if (up_to == Tier::rest) {
    while (pending.first_value < count && !take(pending.first_value)) ++pending.first_value;
  } else if (!take(profile.power().index) && up_to != Tier::power) {
    for (const auto index : profile.fast_poll) {
      if (take(index)) break;
    }
  }
  return message;
}

std::optional<Message> StatePublisher::message_for(const driver::DisplayState& display,
                                                   const protocol::Command& command, Form form) const {
  const auto* value = display.value(command);
  if (!value || (form == Form::number && !(hub_.settings().numeric && has_numbers(command))))
    return std::nullopt;
  const bool is_retained = display.followed().has(command);
  if (form == Form::number)
    return Message{topics_.numeric(display.id(), command.code), number_of(command, *value), is_retained};
  return Message{topics_.state(display.id(), command.code), std::string(protocol::text_of(*value)),
                 is_retained};
}

}  // namespace planar::mqtt
