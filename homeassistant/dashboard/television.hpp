// A display or group seen as a TV: the few entities behind its media player and its part of the dashboard.
#pragma once

#include <string>
#include <vector>

#include "homeassistant/discovery/documents.hpp"
#include "homeassistant/discovery/remote.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::homeassistant {

struct Television {
  struct Key {
    RemoteKey key;
    std::string button;
  };

  std::string device{};
  std::string name{};

  // Entity ids. Each but power is empty where a group, or a user's own profile, doesn't offer it.
  std::string power{};
  std::string input{};
  std::string volume{};
  std::string volume_up{};
  std::string volume_down{};
  std::string mute{};
  std::string status{};
  std::string failure{};
  std::vector<Key> keys{};

  int lowest_volume = 0;
  int highest_volume = 0;

  std::string media_player() const;
};

Television television_of(const Origin& origin, const driver::Settings& settings);
// `group` comes from as_one_display().
Television television_of_group(const Origin& origin, const driver::Settings& group);

// The display's entry under `media_player:` in Home Assistant's configuration.
protocol::Json universal_media_player(const Television& television);

// The display's section in a view of the dashboard.
protocol::Json dashboard_section(const Television& television);

}  // namespace planar::homeassistant
