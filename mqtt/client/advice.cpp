#include "mqtt/client/advice.hpp"

#include <fmt/core.h>

#include "protocol/support/text.hpp"

namespace planar::mqtt::advice {

Problem publish_refused(std::string_view topic, std::string_view kind, std::string_view loss) {
  return {problem::publish_refused,
          fmt::format("the broker does not pass on or keep what is published to {}, so {}; its ACL must let "
                      "the gateway write and read {}{}",
                      topic, loss, kind, odd_characters_in(topic))};
}

Problem subscription_refused(std::string_view filter, std::string_view loss) {
  return {problem::subscription_refused,
          fmt::format("the broker refused the subscription to {}; check its ACL, or else {}{}", filter, loss,
                      odd_characters_in(filter))};
}

Problem response_refused(std::string_view topic) {
  return {problem::response_refused,
          fmt::format("the broker does not let the gateway write to the response topic {}, so results for it "
                      "go to the result topic alone; allow it in the broker's ACL, or ask for another",
                      text::quoted(topic))};
}

Problem too_large(std::string_view topic, std::size_t size, bool is_discovery) {
  constexpr std::size_t kib = 1024;
  return {problem::message_too_large,
          fmt::format("{} are too large for the broker, so {}: {} has a size of {} bytes; raise the broker's "
                      "size limit to {} KiB or more (in Mosquitto, max_packet_size and message_size_limit)",
                      is_discovery ? "discovery documents" : "some messages",
                      is_discovery ? "Home Assistant lacks the displays" : "they are lost",
                      text::printable(topic), size, std::max<std::size_t>(128, 2 * size / kib))};
}

Problem not_passed_on(std::string_view topic) {
  return {
      problem::not_passed_on,
      fmt::format("the broker does not pass on what is published to {}; check its ACL, which must let the "
                  "gateway write and read everything under its base topic, or states and requests are lost",
                  topic)};
}

Problem not_retained() {
  return {
      problem::not_retained,
      "the broker does not give retained messages back, so a client that connects later sees no state and "
      "no discovery, and a display that is off at start is not announced; turn on its retained messages, "
      "and check that their store is not full"};
}

Problem qos_unsupported(int wanted, int highest) {
  return {problem::qos_unsupported,
          fmt::format("the broker does not take QoS {0}, so QoS {1} is used; lower mqtt.qos to {1}", wanted,
                      highest)};
}

Problem client_id_shared(std::string_view client_id, bool is_certain) {
  return {
      problem::client_id_shared,
      fmt::format("{} the client id {}, so each throws the other off the broker and requests are lost; give "
                  "each its own mqtt.client_id, or leave that out",
                  is_certain ? "another client has taken"
                             : "the broker keeps hanging up, most likely because another client has",
                  text::quoted(client_id))};
}

std::string odd_characters_in(std::string_view topic) {
  if (topic.find_first_of(". ") == std::string_view::npos) return {};
  return "; and some brokers, such as NATS, take no \".\" or space in a topic, so leave those out of "
         "mqtt.base_topic and homeassistant.prefix";
}

}  // namespace planar::mqtt::advice
