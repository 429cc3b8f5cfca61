#include "driver/request/request_plan.hpp"
#include "homeassistant/discovery/documents.hpp"
#include "mqtt/api/payloads.hpp"
#include "mqtt/api/request_parser.hpp"
#include "mqtt/api/topics.hpp"
#include "protocol/support/json_input.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {

// The first line is a topic below the display's own, and the rest a payload.
void fuzz_messages(std::string_view input) {
  const auto path = input.substr(0, input.find('\n'));
  const auto payload = input.substr(std::min(path.size() + 1, input.size()));
  const auto topic = "planar/" + std::string(path);
  const auto levels = mqtt::Topics{}.levels(topic);
  mqtt::matches("planar/+/state/#", topic);

  if (!levels.empty() && (levels[0] == "set" || levels[0] == "get")) {
    const auto parsed = mqtt::parse_request(levels, payload);
    driver::Result result;
    if (!parsed.request) {
      result.errors = {parsed.request.error()};
    } else if (auto plan = plan_for_any_family(*parsed.request, {}); !plan) {
      result.errors = std::move(plan.error());
    }
    require(protocol::Json::accept(mqtt::result_payload("tv", parsed.request_id, result)),
            "a result is JSON");
    return;
  }
  mqtt::parse_info(payload);
  mqtt::parse_gateway_info(payload);
  homeassistant::count_entities(payload);
  if (const auto removal = homeassistant::removal_document(
          payload, R"({"device":{},"components":{"a":{"platform":"switch"}}})")) {
    require(protocol::Json::accept(*removal), "a removal is JSON");
  }
}

}  // namespace planar::testing
