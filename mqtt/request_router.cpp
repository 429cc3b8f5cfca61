#include "mqtt/request_router.hpp"

#include <algorithm>

#include "mqtt/payloads.hpp"
#include "mqtt/request_parser.hpp"
#include "protocol/text.hpp"

namespace planar::mqtt {
namespace {

// Shared by the members of a group.
struct ReturnAddress {
  std::string request_id;
  std::optional<std::string> response_topic;
  std::optional<std::string> correlation;
};

}  // namespace

RequestRouter::RequestRouter(Client& client, driver::Fleet& fleet, driver::Statistics& statistics,
                             const Peers& peers, Topics topics, std::string reserved_root)
    : client_(client),
      fleet_(fleet),
      statistics_(statistics),
      peers_(peers),
      topics_(std::move(topics)),
      reserved_root_(std::move(reserved_root)) {}

void RequestRouter::connected() {
  client_.subscribe(topics_.set("+", "#"));
  client_.subscribe(topics_.get("+", "#"));
}

bool RequestRouter::take(const Message& message) {
  const auto levels = topics_.levels(message.topic);
  if (levels.size() < 2 || levels[0] == gateway_id || (levels[1] != "set" && levels[1] != "get"))
    return false;
  const auto group = fleet_.groups().find(levels[0]);
  const bool to_group = group != fleet_.groups().end();
  if (!to_group && !fleet_.find(levels[0])) return true;

  if (message.retained) {
    // The topic is the sender's text, so it goes into a command to paste only where that is safe.
    const bool plain = std::ranges::all_of(levels, is_valid_id);
    replay_log_.failed(
        fmt::format(
            "a retained request on {} was not carried out; clear it with: mosquitto_pub -r -n -t '{}'",
            text::quoted(message.topic), plain ? message.topic : "TOPIC"),
        Clock::now());
  } else if (to_group) {
    route(message, levels, group->second);
  } else {
    route(message, levels, {std::string(levels[0])});
  }
  return true;
}

void RequestRouter::route(const Message& message, std::span<const std::string_view> levels,
                          const std::vector<std::string>& displays) {
  auto parsed = parse_request(levels.subspan(1), message.payload);
  const bool responds = message.response_topic && may_respond_on(*message.response_topic);
  const auto address = std::make_shared<const ReturnAddress>(ReturnAddress{
      std::move(parsed.request_id), responds ? message.response_topic : std::nullopt, message.correlation});
  const bool to_group = displays.front() != levels[0];
  const bool shared = to_group && peers_.has_group(levels[0]);

  for (std::size_t index = 0; index < displays.size(); ++index) {
    auto publish = [this, address, id = displays[index]](const driver::Result& result) {
      auto payload = result_payload(id, address->request_id, result);
      if (address->response_topic)
        client_.send({*address->response_topic, payload, false, {}, address->correlation});
      client_.send({topics_.result(id), std::move(payload)});
    };
    if (!parsed.request) {
      const driver::Result result{{}, {parsed.request.error()}};
      statistics_.count(result, {});
      publish(result);
      continue;
    }
    auto request = *parsed.request;
    if (to_group) request.seat = {index, displays.size(), shared};
    request.on_result = std::move(publish);
    fleet_.submit(displays[index], std::move(request), Clock::now());
  }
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
      Clock::now());
  return false;
}

}  // namespace planar::mqtt
