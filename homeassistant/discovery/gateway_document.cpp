#include "homeassistant/discovery/gateway_document.hpp"

#include <fmt/core.h>

#include "homeassistant/discovery/component.hpp"
#include "homeassistant/discovery/names.hpp"

namespace planar::homeassistant {
namespace {

using nlohmann::json;

json gateway_components(const Origin& origin) {
  const auto& topics = origin.topics;
  json components;
  const auto add = [&](std::string_view platform, const std::string& name, std::string_view icon,
                       const std::string& topic) -> json& {
    const Entity entity{.platform = platform, .key = slug(name), .name = name, .icon = icon, .enabled = true};
    auto& component = components[entity.key] = naming_of(entity, origin, gateway_identifier(topics));
    component["platform"] = platform;
    component["state_topic"] = topic;
    return component;
  };
  // A cleared topic has no value_json.
  const auto add_from_json = [&](std::string_view platform, const std::string& name, std::string_view icon,
                                 const std::string& topic, std::string_view expression) -> json& {
    auto& component = add(platform, name, icon, topic);
    component["availability_topic"] = topics.gateway_availability();
    component["value_template"] = fmt::format("{{{{ ({}) if value else none }}}}", expression);
    return component;
  };

  add("binary_sensor", "Connected", "", topics.gateway_availability())
      .update(
          {{"device_class", "connectivity"}, {"payload_on", mqtt::online}, {"payload_off", mqtt::offline}});
  const auto info = topics.gateway_info();
  add_from_json("sensor", "Version", "mdi:tag-outline", info, "value_json.version")
      .update({{"entity_category", "diagnostic"}});
  add_from_json("binary_sensor", "Problem", "", info, "'ON' if value_json.problems else 'OFF'")
      .update({{"device_class", "problem"}});
  add_from_json("sensor", "Problems", "mdi:alert-circle-outline", info,
                "value_json.problems | map(attribute='code') | join(', ') or 'none'")
      .update({{"json_attributes_topic", info},
               {"json_attributes_template",
                "{{ {'problems': value_json.problems if value else []} | to_json }}"}});

  const auto add_count = [&](const std::string& name, std::string_view icon, std::string_view expression) {
    add_from_json("sensor", name, icon, topics.gateway_displays(), expression)["state_class"] = "measurement";
  };
  add_count("Displays online", "mdi:television", "value_json.on + value_json.warming + value_json.standby");
  add_count("Displays asleep", "mdi:sleep", "value_json.asleep");
  add_count("Displays offline", "mdi:television-off", "value_json.offline");
  return components;
}

}  // namespace

std::string gateway_topic(const Origin& origin) {
  return origin.topic_of_device(gateway_identifier(origin.topics));
}

std::string gateway_document(const Origin& origin) {
  auto document =
      origin.document_for(gateway_identifier(origin.topics), "Planar gateway " + origin.topics.gateway);
  document["device"]["model"] = "planar2mqtt";
  if (!origin.version.empty()) document["device"]["sw_version"] = origin.version;
  document["components"] = gateway_components(origin);
  return compact(document);
}

std::vector<std::pair<std::string, std::string>> gateway_highlights(const Origin& origin) {
  const auto components = gateway_components(origin);
  const auto id_of = [&](const char* key) {
    return components.at(key).at("default_entity_id").get<std::string>();
  };
  return {{"Gateway", id_of("connected")},
          {"Problems", id_of("problems")},
          {"Displays offline", id_of("displays_offline")}};
}

}  // namespace planar::homeassistant
