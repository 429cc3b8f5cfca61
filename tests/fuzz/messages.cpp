#include "driver/fleet/request_json.hpp"
#include "driver/request/request_plan.hpp"
#include "mqtt/api/payloads.hpp"
#include "mqtt/api/topics.hpp"
#include "protocol/support/json_input.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {

// The first line is a topic below the display's own, and the rest a payload.
void fuzz_messages(std::string_view input) {
  const auto topic = "planar/tv/" + std::string(take_line(input));
  const mqtt::Topics topics;
  require(topics.is_request(topic) ==
              (mqtt::matches("planar/+/set/#", topic) || mqtt::matches("planar/+/get/#", topic)),
          "a request is what the subscriptions for requests bring");
  if (!topics.is_request(topic)) return;
  require(topics.id_in(topic) == "tv", "a request is for the display that its topic names");

  const auto levels = topics.levels(topic);
  const auto parsed = driver::parse_request(std::span(levels).subspan(1), input);
  driver::Result result;
  if (!parsed.request) {
    result.errors = {parsed.request.error()};
  } else if (auto plan = plan_for_any_family(*parsed.request, {}); !plan) {
    result.errors = std::move(plan.error());
  }
  if (parsed.request && levels[1] == "get")
    require(parsed.request->verb == driver::Request::Verb::get, "a get writes nothing");
  require(protocol::Json::accept(driver::result_payload("tv", parsed.request_id, result)),
          "a result is JSON");
}

}  // namespace planar::testing
