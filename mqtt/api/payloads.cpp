#include "mqtt/api/payloads.hpp"

#include <boost/crc.hpp>

#include "mqtt/api/topics.hpp"
#include "protocol/support/json_input.hpp"
#include "protocol/support/text.hpp"

namespace planar::mqtt {
namespace {

using driver::Identity;

constexpr std::array<std::pair<const char*, std::string Identity::*>, 5> identity_fields{{
    {"model", &Identity::model},
    {"family", &Identity::family},
    {"serial", &Identity::serial},
    {"firmware", &Identity::firmware},
    {"mac", &Identity::mac},
}};

std::string text_field(const nlohmann::json& object, const char* key) {
  const auto found = object.find(key);
  return found != object.end() && found->is_string() ? text::printable(found->get_ref<const std::string&>())
                                                     : "";
}

std::vector<std::string> ids_in(const nlohmann::json& list) {
  std::vector<std::string> ids;
  for (const auto& item : list) {
    if (item.is_string() && is_valid_id(item.get_ref<const std::string&>()))
      ids.push_back(item.get<std::string>());
  }
  return ids;
}

GatewayInfo::Lists lists_in(const nlohmann::json& object) {
  GatewayInfo::Lists lists;
  for (const auto& entry : object.items()) {
    if (is_valid_id(entry.key())) lists[entry.key()] = ids_in(entry.value());
  }
  return lists;
}

// Appends to the underlying vector, because inserting into an ordered JSON object searches all of its keys
// each time.
protocol::Json lists_json(const GatewayInfo::Lists& lists) {
  auto json = protocol::Json::object();
  for (const auto& [key, list] : lists) json.get_ref<protocol::Json::object_t&>().emplace_back(key, list);
  return json;
}

}  // namespace

std::string info_payload(std::string_view gateway, const driver::DisplayState& display,
                         const Retained& retained) {
  protocol::Json json{{"gateway", gateway}, {"name", display.settings().name}};
  for (const auto& [key, field] : identity_fields) {
    if (!(display.identity().*field).empty()) json[key] = display.identity().*field;
  }
  if (const auto confirmed = display.identity().confirmed) json["confirmed"] = *confirmed;
  auto& input_names = json["input_names"] = protocol::Json::object();
  for (const auto& [label, name] : display.settings().input_names) input_names[label] = name;
  const auto* input = display.profile().find(protocol::Role::input);
  if (input && input->code != DisplayInfo{}.input_command) json["input_command"] = input->code;
  if (retained.states) json["states"] = *retained.states;
  if (retained.has_numbers) json["numeric"] = true;
  return protocol::to_text(json);
}

DisplayInfo parse_info(std::string_view payload) {
  const auto json = nlohmann::json::parse(payload, nullptr, false);
  DisplayInfo info{text_field(json, "gateway")};
  for (const auto& [key, field] : identity_fields) info.identity.*field = text_field(json, key);
  if (const auto found = json.find("confirmed"); found != json.end() && found->is_boolean())
    info.identity.confirmed = found->get<bool>();
  // It becomes part of a topic, so it must hold no wildcard.
  if (auto code = text_field(json, "input_command"); is_valid_id(code)) info.input_command = std::move(code);
  if (const auto found = json.find("states"); found != json.end() && found->is_array()) {
    const auto codes = ids_in(*found);
    info.retained.states.emplace(codes.begin(), codes.end());
  }
  info.retained.has_numbers = json.contains("numeric") && json.at("numeric") == true;
  return info;
}

std::string census_payload(const driver::Census& census) {
  protocol::Json json{{"total", census.total()}};
  for (const auto status : driver::all_statuses) json[std::string(name_of(status))] = census.count(status);
  return protocol::to_text(json);
}

std::uint32_t checksum(std::string_view text) {
  boost::crc_32_type crc;
  crc.process_bytes(text.data(), text.size());
  return crc.checksum();
}

std::string place_code(const driver::Settings& display) {
  return fmt::format("{:04x}", checksum(display.place()) & 0xFFFFU);
}

std::string gateway_info_payload(const GatewayInfo& info) {
  protocol::Json json{{"version", info.version}};
  auto& problems = json["problems"] = protocol::Json::array();
  for (const auto& [code, message] : info.problems)
    problems.push_back({{"code", code}, {"message", message}});
  json["displays"] = info.displays;
  if (info.places) json["places"] = *info.places;
  json["groups"] = lists_json(info.groups);
  if (!info.old_requests.empty()) json["old_requests"] = info.old_requests;
  if (!info.peers.empty()) json["peers"] = info.peers;
  if (!info.leaving.empty()) json["leaving"] = info.leaving;
  if (!info.published_groups.empty()) json["published_groups"] = lists_json(info.published_groups);
  if (!info.leaving_groups.empty()) json["leaving_groups"] = lists_json(info.leaving_groups);
  if (!info.standing_by.empty()) json["standing_by"] = info.standing_by;
  if (info.has_snapshots) json["snapshots"] = true;
  if (info.has_scenes) json["scenes"] = true;
  if (info.has_numbers) json["numeric"] = true;
  return protocol::to_text(json);
}

GatewayInfo parse_gateway_info(std::string_view payload) {
  auto json = nlohmann::json::parse(payload, nullptr, false);
  if (!json.is_object()) return {};
  GatewayInfo info{text_field(json, "version"), ids_in(json["displays"])};
  if (json["places"].is_string()) info.places = text_field(json, "places");
  info.standing_by = ids_in(json["standing_by"]);
  info.groups = lists_in(json["groups"]);
  for (const auto& request : json["old_requests"].items()) {
    if (request.value().is_number_unsigned())
      info.old_requests[request.key()] = request.value().get<std::uint32_t>();
  }
  info.peers = ids_in(json["peers"]);
  info.leaving = ids_in(json["leaving"]);
  info.published_groups = lists_in(json["published_groups"]);
  info.leaving_groups = lists_in(json["leaving_groups"]);
  info.has_snapshots = json["snapshots"] == true;
  info.has_scenes = json["scenes"] == true;
  info.has_numbers = json["numeric"] == true;
  return info;
}

}  // namespace planar::mqtt
