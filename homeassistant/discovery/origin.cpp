#include "homeassistant/discovery/origin.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "homeassistant/discovery/names.hpp"

namespace planar::homeassistant {

using nlohmann::json;

std::string Origin::topic_of_device(std::string_view identifier) const {
  return fmt::format("{}/device/{}/config", prefix, identifier);
}

json Origin::document_for(std::string_view identifier, std::string_view name) const {
  json document;
  document["device"] = {{"identifiers", json::array({identifier})}, {"name", name}};
  if (!page_url.empty()) document["device"]["configuration_url"] = page_url;
  document["origin"]["name"] = "planar2mqtt";
  if (!version.empty()) document["origin"]["sw_version"] = version;
  return document;
}

json Origin::document_via_gateway(std::string_view id, std::string_view name, std::string_view area,
                                  const std::string& topic, std::string_view condition) const {
  auto document = document_for(device_identifier(topics, id), name.empty() ? id : name);
  document["device"]["via_device"] = gateway_identifier(topics);
  if (!area.empty()) document["device"]["suggested_area"] = area;
  auto& availability = document["availability"];
  availability.push_back({{"topic", topics.gateway_availability()}});
  availability.push_back(
      {{"topic", topic},
       {"value_template", fmt::format("{{{{ 'online' if {} else 'offline' }}}}", condition)}});
  document["availability_mode"] = "all";
  return document;
}

std::string compact(const json& document) {
  return document.dump(-1, ' ', false, json::error_handler_t::replace);
}

}  // namespace planar::homeassistant
