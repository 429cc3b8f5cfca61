#include "homeassistant/discovery/documents.hpp"
#include "mqtt/api/payloads.hpp"
#include "mqtt/api/topics.hpp"
#include "mqtt/publish/snapshot_publisher.hpp"
#include "protocol/support/json_input.hpp"
#include "tests/fuzz/targets.hpp"

namespace planar::testing {
namespace {

void check_info(std::string_view payload) {
  const auto info = mqtt::parse_info(payload);
  const auto& [model, family, serial, firmware, mac, confirmed] = info.identity;
  require(is_printable(info.gateway + model + family + serial + firmware + mac), "an identity is printable");
  require(mqtt::is_valid_id(info.input_command), "the input's code can stand in a topic");
  require(!info.retained.states || std::ranges::all_of(*info.retained.states, mqtt::is_valid_id),
          "and so can those of its states");
}

void check_gateway_info(std::string_view payload) {
  const auto info = mqtt::parse_gateway_info(payload);
  const auto require_ids = [](const std::vector<std::string>& ids) {
    require(std::ranges::all_of(ids, mqtt::is_valid_id), "an id can stand in a topic");
  };
  for (const auto* ids : {&info.displays, &info.peers, &info.leaving}) require_ids(*ids);
  for (const auto* lists : {&info.groups, &info.published_groups, &info.leaving_groups}) {
    for (const auto& [group, ids] : *lists) {
      require_ids({group});
      require_ids(ids);
    }
  }
  const auto again = gateway_info_payload(info);
  require(gateway_info_payload(mqtt::parse_gateway_info(again)) == again, "a gateway's info survives");
}

void check_snapshot(std::string_view payload) {
  const auto values = mqtt::values_in_snapshot(payload);
  require(values.empty() || mqtt::values_in_snapshot(R"({"values":)" + values + '}') == values,
          "a snapshot's values survive");
}

void check_discovery(std::string_view payload) {
  constexpr std::string_view next = R"({"components":{"a":{"platform":"switch","unique_id":"a"}}})";
  require(homeassistant::count_entities(payload) * std::string_view("unique_id").size() <= payload.size(),
          "each entity that is counted has an id");
  const auto removal = homeassistant::removal_document(payload, next);
  if (!removal) return;
  require(protocol::Json::accept(*removal), "a removal is JSON");
  require(homeassistant::count_entities(*removal) <= 1, "a removal brings no old entity back");
}

}  // namespace

// The first byte says which document the rest is.
void fuzz_retained(std::string_view input) {
  if (input.empty()) return;
  constexpr std::array checks{check_info, check_gateway_info, check_snapshot, check_discovery};
  checks.at(static_cast<unsigned char>(input.front()) % checks.size())(input.substr(1));
}

}  // namespace planar::testing
