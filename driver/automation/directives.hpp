// SCENE, OVERRIDE and SCHEDULE: the commands that the gateway carries out itself.
#pragma once

#include "driver/automation/docket.hpp"

namespace planar::driver {

struct OverrideOrder {
  ScenePtr scene{};  // null for a release
  std::optional<Duration> duration{};
};

// Takes a value such as `all-hands 2h`, or RELEASE.
Expected<OverrideOrder> parse_override(std::string_view value, const Agenda& agenda);
// Whether a scene may not have this id, since it means something else as a value.
bool is_reserved_scene_id(std::string_view id);

// A request, taken apart.
struct Directives {
  enum class Switch : std::uint8_t { on, off, now };

  std::optional<OverrideOrder> override{};
  std::optional<Switch> schedule{};
  ScenePtr scene{};
  std::vector<std::string> to_read{};
  std::vector<std::string> skipped{};
  std::vector<Entry> others{};  // which are for the display
};

bool has_directives(const Request& request, const protocol::Profile& profile);
// `docket` may be null.
Expected<Directives, std::vector<Error>> parse_directives(const Request& request,
                                                          const protocol::Profile& profile,
                                                          const Docket* docket, bool trusts_clock);

}  // namespace planar::driver
