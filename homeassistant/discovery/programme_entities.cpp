#include "homeassistant/discovery/programme_entities.hpp"

#include <nlohmann/json.hpp>

#include "driver/state/programme.hpp"
#include "homeassistant/discovery/names.hpp"
#include "protocol/support/text.hpp"

namespace planar::homeassistant {

void add_programme_entities(std::vector<Entity>& entities, const Origin& origin,
                            const protocol::Profile& profile, bool is_scheduled) {
  if (origin.scenes.empty()) return;
  const auto add = [&](std::string_view directive, Entity entity) {
    if (profile.find_by_code_or_name(directive)) return;
    entity.enabled = true;
    entity.directive = directive;
    add_own(entities, std::move(entity));
  };
  add(driver::override_command,
      {.platform = "select", .key = "override", .name = "Override", .icon = "mdi:bullhorn-outline"});
  for (const auto& id : origin.scenes)
    add(driver::scene_command,
        {.platform = "scene", .key = "scene_" + identifier(id), .name = id, .press = id});
  if (!is_scheduled) return;
  add(driver::schedule_command,
      {.platform = "switch", .key = "schedule", .name = "Schedule", .icon = "mdi:calendar-clock"});
  add(driver::schedule_command, {.platform = "sensor",
                                 .key = "next_change",
                                 .name = "Next change",
                                 .icon = "mdi:calendar-arrow-right"});
}

void describe_programme_entity(nlohmann::json& component, const Entity& entity, const Origin& origin,
                               std::string_view id) {
  const auto& topics = origin.topics;
  if (entity.platform == "sensor") {
    component["device_class"] = "timestamp";
    component["state_topic"] = component["json_attributes_topic"] = topics.next(id);
    component["value_template"] = "{{ value_json.time if value else none }}";
    component["json_attributes_template"] =
        "{{ ({'schedule': value_json.schedule, 'scene': value_json.scene} if value else {}) | to_json }}";
    return;
  }
  component["command_topic"] = topics.set(id, entity.directive);
  if (entity.platform == "scene") {
    component["payload_on"] = entity.press;
    return;
  }
  component["state_topic"] = topics.state(id, entity.directive);
  if (entity.platform != "select") return;
  auto options = origin.scenes;
  options.emplace(options.begin(), driver::no_override);
  component["options"] = options;
  // After a reload, the state may for a moment be a scene that Home Assistant has yet to hear of.
  std::ranges::transform(options, options.begin(), template_literal);
  component["value_template"] =
      fmt::format("{{{{ value if value in [{}] else 'None' }}}}", text::join(options));
}

}  // namespace planar::homeassistant
