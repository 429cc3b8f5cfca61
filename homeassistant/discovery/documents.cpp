#include "homeassistant/discovery/documents.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "homeassistant/discovery/component.hpp"
#include "homeassistant/discovery/names.hpp"
#include "homeassistant/discovery/programme_entities.hpp"
#include "protocol/profile/catalog.hpp"
#include "protocol/support/text.hpp"

namespace planar::homeassistant {
namespace {

using nlohmann::json;

void add_identity(json& device, const driver::Identity& identity, const protocol::Profile& profile) {
  const auto& [model, family, serial, firmware, mac, confirmed] = identity;
  const auto add_if_known = [&](const char* key, const std::string& value) {
    if (!value.empty()) device[key] = value;
  };
  add_if_known("manufacturer", profile.manufacturer);
  add_if_known("model", model.empty() ? family : model);
  add_if_known("serial_number", serial);
  add_if_known("sw_version", firmware);
  // Home Assistant merges devices that have the same MAC address, so an all-00 or all-FF one is left out.
  if (!mac.empty() && mac != "00:00:00:00:00:00" && mac != "ff:ff:ff:ff:ff:ff") {
    device["connections"] = json::array({json::array({"mac", mac})});
  }
}

const protocol::Profile& profile_of(const Device& device) {
  return device.profile ? *device.profile : *protocol::common_profile();
}

// Home Assistant drops a call to an unavailable entity. So the controls go by the status, and stay available
// while the display is asleep: a script that turns it on may set them in the same moment.
json shared_fields(const Origin& origin, const Device& device) {
  const auto& settings = device.settings;
  auto fields =
      origin.document_via_gateway(settings.id, settings.name, settings.area,
                                  origin.topics.status(settings.id), "value not in ('offline', '')");
  if (!origin.page_url.empty())
    fields["device"]["configuration_url"] = origin.page_url + "#/displays/" + settings.id;
  add_identity(fields["device"], device.identity, profile_of(device));
  return fields;
}

// Parses `text`, and drops whatever is nested deeper than a discovery document can be. Null unless it is a
// JSON object.
json parse_document(std::string_view text) {
  const auto is_shallow = [](int depth, json::parse_event_t, const json&) { return depth <= 8; };
  auto document = json::parse(text, is_shallow, false);
  return document.is_object() ? std::move(document) : json();
}

const json& components_in(const json& document) {
  static const json none = json::object();
  const auto found = document.find("components");
  return found != document.end() && found->is_object() ? *found : none;
}

std::string platform_in(const json& component) {
  const auto found = component.find("platform");
  return found != component.end() && found->is_string() ? found->get<std::string>() : "";
}

}  // namespace

std::string device_topic(const Origin& origin, std::string_view id) {
  return origin.topic_of_device(device_identifier(origin.topics, id));
}

std::vector<std::string> discovery_topics(const Origin& origin, std::string_view id) {
  const auto device = device_identifier(origin.topics, id);
  std::vector topics{device_topic(origin, id)};
  // The device's identifier comes after the picker's name. The other way round, Home Assistant would take
  // the picker for a part of the device's own document.
  for (const auto& [platform, role] : pickers()) {
    topics.push_back(
        fmt::format("{}/{}/{}/{}/config", origin.prefix, platform, protocol::info_of(role).name, device));
  }
  return topics;
}

std::vector<std::string> describe_entities(const Origin& origin, const Device& device) {
  const auto& profile = profile_of(device);
  std::vector<std::string> texts(1 + pickers().size());
  // Each component is turned into text at once, since a JSON tree of them all would take half a megabyte.
  std::vector<std::string> components;
  auto entities = entities_of(profile, device.settings, device.entities);
  add_programme_entities(entities, origin, profile, device.is_scheduled);
  for (const auto& entity : entities) {
    if (!device.profile && !entity.needs_no_display()) continue;
    auto component = component_of(entity, origin, device.settings);
    if (entity.is_picker()) {
      const auto place =
          std::ranges::find(pickers(), entity.command->role, &Picker::role) - pickers().begin();
      texts[1 + static_cast<std::size_t>(place)] = compact(component);
    } else {
      component["platform"] = entity.platform;
      components.push_back(compact(entity.key) + ':' + compact(component));
    }
  }
  texts.front() = R"({"components":{)" + text::join(components, ",") + "}}";
  return texts;
}

std::vector<std::string> discovery_documents(const Origin& origin, const Device& device,
                                             std::vector<std::string> entities) {
  const auto shared = compact(shared_fields(origin, device));
  // Merges the two JSON objects as text: the shared fields go in after each document's opening brace.
  for (auto& document : entities) {
    if (!document.empty())
      document.replace(0, 1, shared, 0, shared.size() - 1).insert(shared.size() - 1, ",");
  }
  return entities;
}

std::optional<std::string> removal_document(std::string_view previous, std::string_view next) {
  auto document = parse_document(next);
  if (components_in(document).empty()) return std::nullopt;

  const auto old_document = parse_document(previous);
  auto& components = document["components"];
  bool removes = false;
  for (const auto& [key, old_component] : components_in(old_document).items()) {
    const auto platform = platform_in(old_component);
    // An entity whose platform has changed is removed too, and `next` then creates it on the new platform.
    if (platform.empty() || (components.contains(key) && platform_in(components[key]) == platform)) continue;
    components[key] = {{"platform", platform}};
    removes = true;
  }
  return removes ? std::optional{compact(document)} : std::nullopt;
}

std::size_t largest_document_size(const Origin& origin, std::vector<driver::Settings> displays) {
  if (displays.empty()) displays.push_back({.id = "conference-room"});
  // The id appears in each entity several times, so the longest ids make the largest documents.
  const auto weight = [&](const driver::Settings& settings) {
    const auto entities = origin.entities.fitted_to(settings, *protocol::common_profile());
    return std::tuple(entities.is_all, entities.added.size(), settings.allow_guarded, settings.id.size());
  };
  std::map<protocol::ProfilePtr, const driver::Settings*> heaviest;
  for (const auto& settings : displays) {
    for (const auto& profile : settings.profile ? std::vector{settings.profile} : protocol::families()) {
      if (auto& known = heaviest[profile]; !known || weight(settings) > weight(*known)) known = &settings;
    }
  }
  // The identity is not known yet, so allow this much for the serial number, firmware and MAC address.
  constexpr std::size_t identity_size = 256;
  std::size_t largest = 0;
  for (const auto& [profile, settings] : heaviest) {
    const Device device{
        *settings, {}, profile.get(), origin.entities.fitted_to(*settings, *profile), !origin.scenes.empty()};
    largest = std::max(largest,
                       discovery_documents(origin, device, describe_entities(origin, device)).front().size());
  }
  return largest + identity_size;
}

std::size_t count_entities(std::string_view document) {
  const auto is_entity = [](const json& component) { return component.contains("unique_id"); };
  const auto parsed = parse_document(document);
  if (is_entity(parsed)) return 1;
  const auto& components = components_in(parsed);
  return static_cast<std::size_t>(std::count_if(components.begin(), components.end(), is_entity));
}

}  // namespace planar::homeassistant
