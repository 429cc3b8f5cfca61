// `planar2mqtt check` prints a configuration as it was understood.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/config/config_json.hpp"
#include "app/config/idle_entries.hpp"
#include "homeassistant/dashboard/yaml_text.hpp"

namespace planar::app {
namespace {

int check_config(const ConfigSource& source, Format format) {
  if (source.file.empty() && source.state_dir.empty())
    throw UsageError("--config is required, or else --state-dir");
  const auto config = source.file.empty() ? config_of_page_alone(source) : config_of(source);
  if (const auto* fault =
          config.site_file.failure.empty() ? nullptr : fault_that_stops_a_start(config, *config.basis, {}))
    throw UsageError(fault->mistake.what());
  if (!config.empty_inventory.empty())
    log::warning("{} has a header and no displays, so a reload would refuse it", config.empty_inventory);
  warn_of_what_is_forgotten(config);
  for (const auto& message : describe_idle_entries(config, std::chrono::system_clock::now()))
    log::warning("{}", message);
  const auto json = config_json(config);
  print(format == Format::json ? protocol::to_text(json, 2) + '\n' : homeassistant::yaml_text(json));
  return exit_ok;
}

struct CheckOptions {
  ConfigSource source;
  Format format = Format::text;
};

}  // namespace

void add_check_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<CheckOptions>();
  auto& command = subcommands.add(
      "check", "Check a configuration, and print it as understood",
      [options] { return check_config(options->source, options->format); }, log::Level::info);
  add_config_option(command, options->source);
  add_state_dir_option(command, options->source);
  add_json_flag(command, options->format);
}

}  // namespace planar::app
