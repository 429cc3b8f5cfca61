#include "app/cli/shared/output.hpp"
#include "app/cli/shared/sources.hpp"
#include "app/service/gateway.hpp"
#include "homeassistant/dashboard/dashboard.hpp"

namespace planar::app {

int print_home_assistant_yaml(const ConfigSource& source, const std::string& part) {
  using homeassistant::YamlPart;
  const auto config = config_of(source);
  if (!config.home_assistant)
    log::warning("homeassistant.enabled is false, so the entities that this YAML uses won't exist");
  const auto wanted = part.empty()          ? YamlPart::both
                      : part == "dashboard" ? YamlPart::dashboard
                                            : YamlPart::media_players;
  print(homeassistant::dashboard_yaml(origin_of(config), config.displays, wanted));
  return exit_ok;
}

}  // namespace planar::app
