#include "mqtt/requests/request_router.hpp"

#include <algorithm>

#include "protocol/support/text.hpp"

namespace planar::mqtt {

RequestRouter::RequestRouter(Hub& hub, const Peers& peers, const DisplayClaims& claims, LoopGuard& loop_guard)
    : Feature(hub), peers_(peers), claims_(claims), loop_guard_(loop_guard) {
  static_assert(Outbox::most_bytes >= driver::Dispatcher::most_bytes_of_results);
  auto& dispatcher = hub.core().dispatcher();
  dispatcher.mind_backlog_of(driver::Source::mqtt, [&hub] { return hub.connection().bytes_waiting(); });
  dispatcher.ask_about_groups([&peers](std::string_view group) { return peers.has_group(group); });
}

bool RequestRouter::is_ours(std::string_view topic) const {
  if (!topics_.is_request(topic)) return false;
  const auto id = topics_.id_in(topic);
  return fleet_.find(id) || fleet_.groups().contains(id);
}

void RequestRouter::route(const Message& message, std::optional<driver::Error> refusal) {
  const auto levels = topics_.levels(message.topic);
  if (claims_.stands_by_for(levels[0])) return;
  driver::Order order{.source = driver::Source::mqtt,
                      .by = message.by,
                      .arrived = message.arrived,
                      .id = std::string(levels[0]),
                      .parsed = driver::parse_request(std::span(levels).subspan(1), message.payload)};
  if (fleet_.groups().contains(order.id)) order.left_out = claims_.members_left_to_rivals(order.id);
  if (!refusal && is_an_echo(order, message.topic))
    refusal = {driver::ErrorCode::superseded, "this only sends back the state that was just published"};
  if (refusal) order.parsed.request = tl::unexpected(std::move(*refusal));

  std::optional<Message> response;
  if (message.response_topic && may_respond_on(*message.response_topic)) {
    response = {.topic = *message.response_topic, .correlation = message.correlation};
    order.bytes_of_reply_address = response->size();
  }
  order.on_result = [this, request_id = order.parsed.request_id, response](std::string_view id,
                                                                           const driver::Result& result) {
    const auto payload = result_payload(id, request_id, result);
    // The result topic goes first, since a broker may hang up on the response topic.
    hub_.connection().send({topics_.result(id), payload});
    if (response)
      hub_.connection().send(
          {.topic = response->topic, .payload = payload, .correlation = response->correlation});
  };
  hub_.core().submit(std::move(order));
}

// Another front end doesn't wait for the broker. So its results are left out where the broker is away or far
// behind: they would be old news, and take the room of those that a client is waiting for.
void RequestRouter::order_answered(const driver::Order& order, std::string_view id,
                                   const driver::Result& result) {
  auto& connection = hub_.connection();
  if (order.source != driver::Source::mqtt && !id.empty() && connection.is_keeping_up())
    connection.send({topics_.result(id), result_payload(id, order.parsed.request_id, result)});
}

bool RequestRouter::is_an_echo(const driver::Order& order, const std::string& topic) {
  const auto& request = order.parsed.request;
  const auto* display = fleet_.find(order.id);
  return display && request && request->verb != driver::Request::Verb::get && request->entries.size() == 1 &&
         !loop_guard_.admits(*display, request->entries.front(), topic);
}

bool RequestRouter::may_respond_on(const std::string& topic) {
  const auto& reserved_root = hub_.settings().reserved_root;
  // A broker disconnects a client that publishes to a topic which it doesn't allow.
  const bool valid = !topic.empty() && !topic.starts_with('$') && !has_wildcard(topic) &&
                     std::ranges::count(topic, '/') < 100 && text::printable(topic) == topic;
  if (valid && !is_within(topic, topics_.base) && !is_within(topic, reserved_root)) return true;
  response_log_.failed(
      fmt::format("the response topic {} was not used: it must be a plain topic outside {}/ and {}/",
                  text::quoted(topic), topics_.base, reserved_root),
      hub_.timers().now());
  return false;
}

}  // namespace planar::mqtt
