// What all the devices of one gateway have in common, in their discovery documents and their topics.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "homeassistant/discovery/entity_choice.hpp"
#include "mqtt/api/topics.hpp"

namespace planar::homeassistant {

struct Origin {
  mqtt::Topics topics{};
  std::string prefix = "homeassistant";
  std::string version{};
  int qos = 0;
  std::string page_url{};  // empty where people have no address for the web page
  EntityChoices entities{};
  std::vector<std::string> scenes{};

  std::string birth_topic() const { return prefix + "/status"; }
  std::string topic_of_device(std::string_view identifier) const;

  // A document with just its device and origin.
  nlohmann::json document_for(std::string_view identifier, std::string_view name) const;
  // The same for a display or group. Its entities are available while the gateway is, and while `condition`
  // holds for the `value` of `topic`.
  nlohmann::json document_via_gateway(std::string_view id, std::string_view name, std::string_view area,
                                      const std::string& topic, std::string_view condition) const;
};

// As one line. Invalid UTF-8 is replaced.
std::string compact(const nlohmann::json& document);

}  // namespace planar::homeassistant
