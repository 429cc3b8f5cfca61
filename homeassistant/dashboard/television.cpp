#include "homeassistant/dashboard/television.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "homeassistant/discovery/entities.hpp"
#include "homeassistant/discovery/names.hpp"
#include "protocol/profile/catalog.hpp"

namespace planar::homeassistant {

namespace {

Television television_from(const std::vector<Entity>& entities, const Origin& origin,
                           const driver::Settings& settings, const protocol::Profile& profile) {
  Television television{.device = device_identifier(origin.topics, settings.id),
                        .name = settings.name.empty() ? settings.id : settings.name};

  const auto entity_id = [&](std::string_view platform, const protocol::Command* command,
                             std::string_view press = {}) {
    const auto found = std::ranges::find_if(entities, [&](const Entity& entity) {
      return entity.platform == platform && entity.command == command && entity.press == press;
    });
    return found == entities.end() ? "" : fmt::format("{}.{}", platform, found->object_id(television.device));
  };
  using protocol::Role;
  television.power = entity_id("switch", &profile.power());
  television.input = entity_id("select", profile.find(Role::input));
  television.mute = entity_id("switch", profile.find(Role::mute));
  television.volume = entity_id("number", profile.find(Role::volume));
  television.status = entity_id("sensor", nullptr);
  television.failure = entity_id("event", nullptr);
  if (!television.volume.empty()) {
    television.volume_up = entity_id("button", profile.find(Role::volume), "UP");
    television.volume_down = entity_id("button", profile.find(Role::volume), "DOWN");
    television.lowest_volume = profile.find(Role::volume)->low;
    television.highest_volume = profile.find(Role::volume)->high;
  }
  for (const auto& key : remote_keys) {
    auto button = entity_id("button", profile.find(Role::remote), key.label);
    if (!button.empty()) television.keys.push_back({key, std::move(button)});
  }
  return television;
}

}  // namespace

std::string Television::media_player() const { return "media_player." + slug(device); }

Television television_of(const Origin& origin, const driver::Settings& settings) {
  // If the profile is not configured, any built-in family will do: they agree on all that is used here.
  const auto& profile = settings.profile ? *settings.profile : *protocol::families().front();
  return television_from(entities_of(profile, settings, origin.entities.of(settings.id)), origin, settings,
                         profile);
}

Television television_of_group(const Origin& origin, const driver::Settings& group) {
  return television_from(controls_of(*group.profile, false), origin, group, *group.profile);
}

}  // namespace planar::homeassistant
