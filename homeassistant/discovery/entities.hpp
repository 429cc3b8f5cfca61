// Decides which entities a display has, and how they are presented. Nearly all come from its profile.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "driver/state/settings.hpp"
#include "homeassistant/discovery/entity_choice.hpp"

namespace planar::homeassistant {

// The volume entity's attribute that runs from 0 to 1, as a media player's volume does.
inline constexpr std::string_view volume_attribute = "level";

struct Entity {
  const protocol::Command* command = nullptr;  // null for those that the gateway adds
  std::string_view platform{};
  std::string key{};    // the end of its unique id, such as `vol` or `rcu_menu`
  std::string name{};   // Home Assistant puts the device's name before it
  std::string press{};  // a button's or scene's payload
  std::string_view icon{};
  std::string_view category{};  // `config` or `diagnostic`; empty for an everyday control
  bool enabled = false;
  std::string_view directive{};  // SCENE, OVERRIDE or SCHEDULE, for the entities of those

  bool is_writable() const { return command && !platform.ends_with("sensor"); }
  // Whether it is of use even while the display is lost, or not identified yet.
  bool needs_no_display() const { return !command || command->is_power(); }
  bool is_picker() const { return platform == "time" || platform == "datetime"; }

  // Such as `planar_lobby_volume`: its entity id, without the platform.
  std::string object_id(std::string_view device) const;
};

// A picker is a `time` or `datetime` entity. Those need Home Assistant 2026.5, and an older version refuses a
// device's whole document if it holds one. So each picker has a discovery topic of its own, and only commands
// with a role in pickers() get one. The topic is named for the role, so it can be cleared without knowing the
// profile.
struct Picker {
  std::string_view platform;
  protocol::Role role;
};
const std::vector<Picker>& pickers();

// A profile of the user's own may already use the key or the name of an entity that the gateway adds. The
// profile's entity keeps its ids.
void add_own(std::vector<Entity>& entities, Entity entity);

// The entities point into `profile`, which must outlive them.
std::vector<Entity> entities_of(const protocol::Profile& profile, const driver::Settings& settings,
                                const EntityChoice& choice);
// Only those that its commands become, as a group has them.
std::vector<Entity> controls_of(const protocol::Profile& profile, bool allow_guarded);

}  // namespace planar::homeassistant
