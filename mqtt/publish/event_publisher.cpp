#include "mqtt/publish/event_publisher.hpp"

#include "driver/fleet/event_json.hpp"
#include "protocol/support/log.hpp"

namespace planar::mqtt {
namespace {

// Room for all that a group's power-on brings: a change and two statuses of each member.
std::size_t most_events_waiting(const driver::Fleet& fleet) { return 1000 + 3 * fleet.displays().size(); }

}  // namespace

EventPublisher::EventPublisher(Hub& hub, const DisplayClaims& claims) : Feature(hub), claims_(claims) {
  hub.registry().add(Rank::events, {[this] { return next(); }});
}

void EventPublisher::noted(const driver::EventPtr& event) {
  if (claims_.stands_by_for(event->id)) return;
  waiting_.push_back(event);
  for (; waiting_.size() > most_events_waiting(fleet_); ++dropped_) waiting_.pop_front();
  hub_.registry().wake();
}

// Many would hold up the goodbye.
void EventPublisher::stopping() {
  constexpr std::size_t most_sent_at_the_end = 1000;
  for (std::size_t sent = 0; sent < most_sent_at_the_end && !waiting_.empty(); ++sent)
    hub_.connection().send(next().value());
}

std::optional<Message> EventPublisher::next() {
  if (waiting_.empty()) {
    if (dropped_ > 0)
      log::warning("{} events were not published, since the broker was away or behind",
                   std::exchange(dropped_, 0));
    return std::nullopt;
  }
  const auto event = std::move(waiting_.front());
  waiting_.pop_front();
  return Message{topics_.event(event->id), event_json(*event)};
}

}  // namespace planar::mqtt
