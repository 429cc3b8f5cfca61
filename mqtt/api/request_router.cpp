#include "mqtt/api/request_router.hpp"

#include <algorithm>

#include "mqtt/api/payloads.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {

RequestRouter::RequestRouter(Hub& hub, Dispatcher& dispatcher, const driver::Fleet& fleet,
                             const Topics& topics, std::string reserved_root, SpansGateways spans_gateways)
    : hub_(hub),
      dispatcher_(dispatcher),
      fleet_(fleet),
      topics_(topics),
      reserved_root_(std::move(reserved_root)),
      spans_gateways_(std::move(spans_gateways)) {}

bool RequestRouter::is_ours(std::string_view topic) const {
  if (!topics_.is_request(topic)) return false;
  const auto id = topics_.id_in(topic);
  return fleet_.find(id) || fleet_.groups().contains(id);
}

void RequestRouter::route(const Message& message, std::optional<driver::Error> refusal) {
  const auto levels = topics_.levels(message.topic);
  auto [request, request_id] = parse_request(std::span(levels).subspan(1), message.payload);
  if (refusal) request = tl::unexpected(std::move(*refusal));

  std::optional<Message> response;
  if (message.response_topic && may_respond_on(*message.response_topic))
    response = {.topic = *message.response_topic, .correlation = message.correlation};
  const auto repeated = request_id.size() + (response ? response->size() : 0);
  const auto entries = request ? request->entries.size() : 0;

  dispatcher_.dispatch({
      .id = std::string(levels[0]),
      .request = std::move(request),
      .spans_gateways = spans_gateways_(levels[0]),
      .bytes = std::min(message.payload.size(), largest_payload) + repeated + entries * sizeof(driver::Entry),
      .bytes_repeated = repeated,
      .on_result =
          [this, request_id = std::move(request_id), response](std::string_view id,
                                                               const driver::Result& result) {
            const auto payload = result_payload(id, request_id, result);
            // The result topic goes first, since a broker may hang up on the response topic.
            hub_.connection().send({topics_.result(id), payload});
            if (response)
              hub_.connection().send({response->topic, payload, false, {}, response->correlation});
          },
  });
}

void RequestRouter::submit(std::string id, std::vector<std::string> selection, ParsedRequest parsed,
                           OnResult on_result) {
  const bool spans_gateways = spans_gateways_(id);
  const auto repeated = parsed.request_id.size();
  auto bytes = repeated;
  if (parsed.request) {
    for (const auto& entry : parsed.request->entries)
      bytes += sizeof entry + entry.command.size() + entry.value.size();
  }
  dispatcher_.dispatch({
      .id = std::move(id),
      .selection = std::move(selection),
      .request = std::move(parsed.request),
      .spans_gateways = spans_gateways,
      .bytes = bytes,
      .bytes_repeated = repeated,
      .on_result =
          [this, request_id = std::move(parsed.request_id), on_result = std::move(on_result)](
              std::string_view member, const driver::Result& result) {
            const auto payload = result_payload(member, request_id, result);
            if (!member.empty() && hub_.connection().is_connected())
              hub_.connection().send({topics_.result(member), payload});
            on_result(member, payload);
          },
  });
}

bool RequestRouter::may_respond_on(const std::string& topic) {
  // A broker disconnects a client that publishes to a topic which it doesn't allow.
  const bool valid = !topic.empty() && !topic.starts_with('$') &&
                     topic.find_first_of("+#") == std::string::npos && std::ranges::count(topic, '/') < 100 &&
                     text::printable(topic) == topic;
  if (valid && !is_within(topic, topics_.base) && !is_within(topic, reserved_root_)) return true;
  response_log_.failed(
      fmt::format("the response topic {} was not used: it must be a plain topic outside {}/ and {}/",
                  text::quoted(topic), topics_.base, reserved_root_),
      hub_.timers().now());
  return false;
}

}  // namespace planar::mqtt
