// `planar2mqtt run` runs the gateway.
#include "app/cli/command_line.hpp"
#include "app/cli/shared/options.hpp"
#include "app/service/service.hpp"

namespace planar::app {
namespace {

std::vector<std::string> options_for_doctor(const ConfigSource& source) {
  std::vector<std::string> options;
  for (const auto& [name, value] : {std::pair{"--config", source.file},
                                    {"--broker", source.broker},
                                    {"--base-topic", source.base_topic},
                                    {"--state-dir", source.state_dir}}) {
    if (!value.empty()) options.insert(options.end(), {name, value});
  }
  return options;
}

int run_gateway(const ConfigSource& source) {
  if (source.file.empty() && source.broker.empty() && source.web.empty())
    throw UsageError("give --config FILE, or --broker URL, or --web HOST:PORT for the page alone");
  if (source.file.empty() && source.displays.empty() && (source.web.empty() || source.state_dir.empty()))
    throw UsageError(
        source.web.empty()
            ? "--broker needs a --display ID=ADDRESS"
            : "--web needs a --display ID=ADDRESS, or --state-dir FOLDER to add displays on the page");
  run_service([&] { return config_for_gateway(source); }, options_for_doctor(source));
  return exit_ok;
}

}  // namespace

void add_run_subcommand(Subcommands& subcommands) {
  const auto options = std::make_shared<ConfigSource>();
  auto& command = subcommands.add(
      "run", "Run the gateway; SIGHUP reloads its configuration", [options] { return run_gateway(*options); },
      log::Level::info, LogStyle::service);
  add_config_or_broker_options(command, *options);
  auto* config = command.get_option("--config");
  command.add_option("--display", options->displays, "A display; give it once for each")
      ->type_name("ID=ADDRESS")
      ->excludes(config);
  command.add_option("--name", options->name, "This gateway's name (trial)")
      ->type_name("NAME")
      ->excludes(config);
  command
      .add_option("--web", options->web,
                  "Serve the page here, on loopback; with --state-dir, it can add displays")
      ->type_name("HOST:PORT")
      ->excludes(config);
  add_state_dir_option(command, *options);
  add_trace_flag(command);
}

}  // namespace planar::app
