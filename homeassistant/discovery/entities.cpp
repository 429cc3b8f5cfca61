#include "homeassistant/discovery/entities.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "homeassistant/discovery/names.hpp"
#include "homeassistant/discovery/remote.hpp"
#include "protocol/support/text.hpp"

namespace planar::homeassistant {
namespace {

using protocol::Command;
using protocol::Kind;
using protocol::Role;

std::string_view icon_of(const Command& command) {
  static const std::map<std::string_view, std::string_view> of_section{
      {"audio", "mdi:tune-vertical"},
      {"clock", "mdi:clock-outline"},
      {"edid", "mdi:monitor-screenshot"},
      {"identity", "mdi:information-outline"},
      {"input", "mdi:import"},
      {"menu", "mdi:menu"},
      {"multi-source", "mdi:picture-in-picture-bottom-right"},
      {"network", "mdi:lan"},
      {"picture", "mdi:image-outline"},
      {"power", "mdi:power-settings"},
      {"remote", "mdi:remote-tv"},
      {"timer", "mdi:timer-outline"},
      {"vga", "mdi:serial-port"},
      {"wall", "mdi:view-grid"},
  };
  if (!command.icon.empty()) return command.icon;
  const auto found = of_section.find(command.section);
  return found == of_section.end() ? "mdi:cog-outline" : found->second;
}

std::string_view picker_or_text(std::string_view platform, Role role) {
  const auto is_it = [&](const Picker& picker) { return picker.platform == platform && picker.role == role; };
  return std::ranges::any_of(pickers(), is_it) ? platform : "text";
}

std::string_view platform_of(const Command& command, bool writable) {
  if (!writable) return command.is_switch() ? "binary_sensor" : "sensor";
  if (command.is_switch()) return "switch";
  switch (command.kind) {
    case Kind::number:
    case Kind::days:
    case Kind::delay: return "number";
    case Kind::choice:
    case Kind::pair: return "select";
    case Kind::key:
    case Kind::action: return "button";
    case Kind::time: return picker_or_text("time", command.role);
    case Kind::clock: return picker_or_text("datetime", command.role);
    default: return "text";
  }
}

Entity entity_of(const Command& command, bool writable) {
  Entity entity{.command = &command, .key = text::lower(command.code), .name = command.name};
  entity.platform = platform_of(command, writable);
  entity.icon = icon_of(command);
  entity.enabled = is_everyday(command);
  if (!entity.enabled) entity.category = writable ? "config" : "diagnostic";
  return entity;
}

Entity button_for(const Entity& whole, std::string_view payload, std::string name) {
  Entity button = whole;
  button.platform = "button";
  button.key += '_' + text::lower(identifier(payload));
  button.name = std::move(name);
  button.press = payload;
  return button;
}

void add_keys(std::vector<Entity>& entities, const Entity& whole) {
  for (const auto& option : whole.command->options) {
    auto shown = option.label;
    std::ranges::replace(shown, '_', ' ');
    auto button = button_for(whole, option.label, fmt::format("{}: {}", whole.name, shown));
    // Two labels give the same key if they differ only in characters that an id can't have, so the later one
    // gets its byte added.
    if (std::ranges::count(entities, button.key, &Entity::key) > 0)
      button.key += fmt::format("_{}", option.wire);

    // These buttons are enabled because the dashboard's remote control presses them. It doesn't publish to
    // MQTT itself, since Home Assistant lets only administrators do that.
    const auto* on_dashboard = std::ranges::find(remote_keys, option.label, &RemoteKey::label);
    if (whole.command->role == Role::remote && on_dashboard != remote_keys.end()) {
      button.icon = on_dashboard->icon;
      button.enabled = true;
    }
    entities.push_back(std::move(button));
  }
}

// The display makes each step itself. One worked out from Home Assistant's state would be lost whenever two
// presses came before the next state.
void add_volume_steps(std::vector<Entity>& entities) {
  const auto volume = std::ranges::find_if(entities, [](const Entity& entity) {
    return entity.command->role == Role::volume && entity.platform == "number";
  });
  if (volume == entities.end()) return;
  auto up = button_for(*volume, "UP", volume->name + " up");
  auto down = button_for(*volume, "DOWN", volume->name + " down");
  up.icon = "mdi:volume-plus";
  down.icon = "mdi:volume-minus";
  add_own(entities, std::move(up));
  add_own(entities, std::move(down));
}

void keep_chosen(std::vector<Entity>& entities, const protocol::Profile& profile,
                 const EntityChoice& choice) {
  if (choice.is_all) return;
  for (const auto& word : choice.added) {
    const auto* command = profile.find_by_code_or_name(word);
    for (auto& entity : entities) entity.enabled = entity.enabled || entity.command == command;
  }
  std::erase_if(entities, [](const Entity& entity) { return !entity.enabled; });
}

}  // namespace

std::string Entity::object_id(std::string_view device) const {
  // The power switch is announced before the profile is known, so its id can't depend on the name that the
  // profile gives it.
  const auto words = command && command->is_power() ? "power" : slug(name);
  return slug(fmt::format("{}_{}", device, words.empty() ? key : words));
}

void add_own(std::vector<Entity>& entities, Entity entity) {
  while (std::ranges::count(entities, entity.key, &Entity::key) > 0) entity.key += '_';
  const auto has_its_id = [&](const Entity& other) {
    return other.platform == entity.platform && slug(other.name) == slug(entity.name);
  };
  while (std::ranges::any_of(entities, has_its_id)) entity.name += " 2";
  entities.push_back(std::move(entity));
}

const std::vector<Picker>& pickers() {
  static const auto all = [] {
    std::vector<Picker> result;
    for (const auto& info : protocol::roles()) {
      if (info.kind == Kind::clock) result.push_back({"datetime", info.role});
      if (info.kind == Kind::time) result.push_back({"time", info.role});
    }
    return result;
  }();
  return all;
}

std::vector<Entity> entities_of(const protocol::Profile& profile, const driver::Settings& settings,
                                const EntityChoice& choice) {
  auto entities = controls_of(profile, settings.allow_guarded);
  add_own(
      entities,
      {.platform = "sensor", .key = "status", .name = "Status", .icon = "mdi:television", .enabled = true});
  add_own(entities, {.platform = "event",
                     .key = "failure",
                     .name = "Failure",
                     .icon = "mdi:alert-outline",
                     .enabled = true});
  keep_chosen(entities, profile, choice);
  return entities;
}

std::vector<Entity> controls_of(const protocol::Profile& profile, bool allow_guarded) {
  std::vector<Entity> entities;
  for (const auto& command : profile.commands) {
    const bool writable = command.writable && (allow_guarded || !command.guarded);
    // A video wall's layout gets no entity: it is set once, on a group, and has no state.
    if (command.kind == Kind::wall || (!writable && !command.readable)) continue;

    const auto entity = entity_of(command, writable);
    if (command.kind == Kind::key) {
      add_keys(entities, entity);
      continue;
    }
    entities.push_back(entity);
    if (command.kind == Kind::clock && writable) {
      entities.push_back(button_for(entity, "NOW", entity.name + ": set to now"));
    }
  }
  add_volume_steps(entities);
  return entities;
}

}  // namespace planar::homeassistant
