// `planar2mqtt homeassistant` prints YAML for the media players and the dashboard, which MQTT discovery can't
// create.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/config/home_assistant_origin.hpp"
#include "homeassistant/dashboard/dashboard.hpp"

namespace planar::app {
namespace {

int print_home_assistant_yaml(const ConfigSource& source, const std::string& part) {
  using homeassistant::YamlPart;
  const auto config = config_with_broker(source);
  if (!config.home_assistant)
    log::warning("homeassistant.enabled is false, so the entities that this YAML uses won't exist");
  const auto wanted = part.empty()          ? YamlPart::both
                      : part == "dashboard" ? YamlPart::dashboard
                                            : YamlPart::media_players;
  print(homeassistant::dashboard_yaml(origin_of(config), config.displays, wanted, config.groups));
  return exit_ok;
}

struct HomeAssistantOptions {
  ConfigSource source;
  std::string part;  // empty for both
};

}  // namespace

void add_homeassistant_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<HomeAssistantOptions>();
  auto& command = subcommands.add("homeassistant", "Print YAML for a TV card and a dashboard", [options] {
    return print_home_assistant_yaml(options->source, options->part);
  });
  add_config_or_broker_options(command, options->source);
  add_state_dir_option(command, options->source);
  command.add_option("--only", options->part, "Print just this part")
      ->check(CLI::IsMember({"media-players", "dashboard"}));
}

}  // namespace planar::app
