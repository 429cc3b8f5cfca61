#include "homeassistant/discovery/component.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "driver/request/request.hpp"
#include "driver/state/status.hpp"
#include "homeassistant/discovery/names.hpp"
#include "homeassistant/discovery/programme_entities.hpp"
#include "protocol/profile/value.hpp"
#include "protocol/support/text.hpp"

namespace planar::homeassistant {
namespace {

using nlohmann::json;
using protocol::Command;
using protocol::Kind;

void describe_number(json& component, const Command& command) {
  component["min"] = command.low;
  component["max"] = command.high;
  if (command.kind == Kind::delay) {
    component["max"] = (command.high * 100 + 95) / 100.0;
    component["step"] = 0.05;
  }
  // A slider suits a level, but a mask of days, a minute or a byte of an address gets a box to type in.
  if (command.is_part || command.kind != Kind::number) component["mode"] = "box";
  if (command.role == protocol::Role::volume && command.high > command.low) {
    component["json_attributes_topic"] = component["state_topic"];
    component["json_attributes_template"] =
        fmt::format(R"({{{{ {{"{}": (value | int - {}) / {} if value | is_number else none}} | to_json }}}})",
                    volume_attribute, command.low, command.high - command.low);
  }
}

std::string name_of_input(const std::string& label, const driver::Pairs& input_names) {
  const auto named = std::ranges::find(input_names, label, &driver::Pairs::value_type::first);
  if (named == input_names.end()) return label;
  // Home Assistant trims a state, and takes "none" for no state at all.
  const auto name = text::trim(named->second);
  return name.empty() || text::lower(name) == "none" ? fmt::format("{} ({})", named->second, label)
                                                     : std::string(name);
}

std::string look_up_template(const std::vector<std::string>& entries) {
  return fmt::format("{{{{ {{{}}}.get(value, value) }}}}", text::join(entries));
}

void describe_choice(json& component, const Command& command, const driver::Pairs& input_names) {
  std::vector<std::string> to_name;
  std::vector<std::string> to_label;
  for (const auto& [label, wire] : command.options) {
    const auto name = command.role == protocol::Role::input ? name_of_input(label, input_names) : label;
    component["options"].push_back(name);
    if (name == label) continue;
    to_name.push_back(template_literal(label) + ": " + template_literal(name));
    to_label.push_back(template_literal(name) + ": " + template_literal(label));
  }
  if (to_name.empty()) return;
  component["value_template"] = look_up_template(to_name);
  component["command_template"] = look_up_template(to_label);
}

void describe_pair(json& component, const Command& command) {
  for (int x = command.low; x <= command.high; ++x) {
    for (int y = command.low; y <= command.high; ++y)
      component["options"].push_back(fmt::format("{}x{}", x, y));
  }
}

// The display's clock has no time zone, so the picker shows and sets the same digits as the display's menu.
void describe_clock_picker(json& component) {
  component["value_template"] = "{{ value | as_datetime | as_local if value[:1].isdigit() else none }}";
  component["command_template"] = "{{ (value | as_local).strftime('%Y-%m-%dT%H:%M') }}";
}

void describe_text(json& component, const Command& command) {
  const auto* pattern = command.kind == Kind::ipv4   ? R"(\d{1,3}(\.\d{1,3}){3})"
                        : command.kind == Kind::time ? R"(\d?\d:\d\d)"
                                                     : R"(\d{4}-\d\d-\d\dT\d\d:\d\d)";
  // Home Assistant checks the state against the pattern too. An unknown or cleared state is shown as empty,
  // so the pattern must allow that.
  component["pattern"] = fmt::format("^({})?$", pattern);
  component["value_template"] = "{{ '' if value == 'None' else value }}";
}

void describe_values(json& component, const Entity& entity, const driver::Settings& settings) {
  const auto& command = *entity.command;
  if (entity.platform == "number") describe_number(component, command);
  if (entity.platform == "text") describe_text(component, command);
  if (entity.platform == "datetime") describe_clock_picker(component);
  // The picker may send seconds, which the display's timer doesn't have.
  if (entity.platform == "time") component["command_template"] = "{{ value.strftime('%H:%M') }}";
  if (entity.platform == "select" && command.kind == Kind::pair) describe_pair(component, command);
  if (entity.platform == "select" && command.kind == Kind::choice) {
    describe_choice(component, command, settings.input_names);
  }
  if (!entity.press.empty()) component["payload_press"] = entity.press;

  // A sensor with a unit must have a number for its state.
  const bool is_quantity =
      entity.platform == "number" || (entity.platform == "sensor" && protocol::is_whole_number(command));
  if (is_quantity && !command.unit.empty()) component["unit_of_measurement"] = command.unit;
}

void describe_status(json& component, const std::string& topic) {
  component["state_topic"] = topic;
  component["device_class"] = "enum";
  for (const auto status : driver::all_statuses) component["options"].push_back(name_of(status));
  // Home Assistant would warn that a cleared topic is none of the options.
  component["value_template"] = "{{ value or 'None' }}";
}

// Home Assistant passes over a result for which the template gives nothing.
void describe_failure(json& component, const std::string& topic) {
  component["state_topic"] = topic;
  for (std::size_t number = 0; number < driver::error_code_count; ++number) {
    const auto code = static_cast<driver::ErrorCode>(number);
    if (code != driver::ErrorCode::superseded) component["event_types"].push_back(name_of(code));
  }
  component["value_template"] =
      "{% for error in value_json.errors[:1] if error.code != 'superseded' %}"
      "{{ {'event_type': error.code, 'command': error.command, 'message': error.message} | to_json }}"
      "{% endfor %}";
}

}  // namespace

json naming_of(const Entity& entity, const Origin& origin, std::string_view device) {
  json component;
  component["unique_id"] = fmt::format("{}_{}", device, entity.key);
  component["name"] = entity.name;
  if (!entity.icon.empty()) component["icon"] = entity.icon;
  // The printed dashboard relies on these entity ids. Home Assistant 2025.10 renamed `object_id` to
  // `default_entity_id`, so both are given.
  auto object_id = entity.object_id(device);
  component["default_entity_id"] = fmt::format("{}.{}", entity.platform, object_id);
  component["object_id"] = std::move(object_id);

  if (!entity.enabled) component["enabled_by_default"] = false;
  if (!entity.category.empty()) component["entity_category"] = entity.category;
  // Each entity has its own QoS, because Home Assistant before 2026.5 ignores one given for the whole device.
  if (origin.qos != 0) component["qos"] = origin.qos;
  return component;
}

json component_of(const Entity& entity, const Origin& origin, const driver::Settings& settings) {
  const auto& topics = origin.topics;
  auto component = naming_of(entity, origin, device_identifier(topics, settings.id));
  // Power can be tried on a display that doesn't answer, and the others tell of such a display.
  if (entity.needs_no_display())
    component["availability"].push_back({{"topic", topics.gateway_availability()}});
  if (!entity.directive.empty()) {
    describe_programme_entity(component, entity, origin, settings.id);
  } else if (entity.platform == "event") {
    describe_failure(component, topics.result(settings.id));
  } else if (!entity.command) {
    describe_status(component, topics.status(settings.id));
  } else {
    const auto& code = entity.command->code;
    if (entity.platform != "button") component["state_topic"] = topics.state(settings.id, code);
    if (entity.is_writable()) component["command_topic"] = topics.set(settings.id, code);
    describe_values(component, entity, settings);
  }
  return component;
}

}  // namespace planar::homeassistant
