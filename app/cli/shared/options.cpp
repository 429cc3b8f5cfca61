#include "app/cli/shared/options.hpp"

#include <algorithm>

namespace planar::app {

void add_trace_flag(CLI::App& command) {
  // The help is a const std::string because CLI11 2.1 would take a string literal here for the variable that
  // receives the flag's value.
  const std::string help = "Log every frame, decoded";
  command.add_flag("--trace", help);
}

void add_json_flag(CLI::App& command, Format& format) {
  command.add_flag_callback("--json", [&format] { format = Format::json; }, "Print JSON");
}

void add_json_and_csv_flags(CLI::App& command, Format& format, const char* csv_help) {
  add_json_flag(command, format);
  command.add_flag_callback("--csv", [&format] { format = Format::csv; }, csv_help)->excludes("--json");
}

CLI::Option* add_state_dir_option(CLI::App& command, ConfigSource& source) {
  return command
      .add_option("--state-dir", source.state_dir, "In place of the configuration's state directory")
      ->type_name("FOLDER");
}

void add_gateway_options(CLI::App& command, ConfigSource& source) {
  add_config_option(command, source)->description("The gateway's configuration");
  add_state_dir_option(command, source);
}

CLI::Option* add_config_option(CLI::App& command, ConfigSource& source) {
  return command.add_option("-c,--config", source.file, "The configuration")->type_name("FILE");
}

CLI::Option* add_config_or_broker_options(CLI::App& command, ConfigSource& source) {
  auto* config = add_config_option(command, source);
  auto* broker =
      command.add_option("--broker", source.broker, "In place of a configuration, such as mqtt://localhost");
  command.add_option("--base-topic", source.base_topic, "In place of planar")
      ->type_name("TOPIC")
      ->needs(broker);
  return broker->type_name("URL")->excludes(config);
}

void add_profile_option(CLI::App& command, std::string& file) {
  command.add_option("--profile", file, "A command table of your own")->type_name("FILE");
}

void add_target_options(CLI::App& command, Target& target) {
  command
      .add_option("address", target.address,
                  "HOST[:PORT], telnet://HOST[:PORT], rfc2217://HOST[:PORT], or a serial device's path")
      ->required();
  const auto add_key = [&](std::string key, const char* type, const char* help) {
    auto& value = target.keys[key];
    std::ranges::replace(key, '_', '-');
    command.add_option("--" + key, value, help)->type_name(type);
  };
  add_key("model", "MODEL", "Else it is detected");
  add_profile_option(command, target.keys["profile"]);
  add_key("baud", "RATE", "Else it is searched for");
  add_key("monitor_id", "ID", "Else it is searched for");
  add_key("timeout", "DURATION", "How long to wait for a reply (1500ms)");
  add_key("gap", "DURATION", "The least pause between commands (0ms)");
  add_key("timezone", "ZONE", "For CLOCK NOW and CLOCK_DRIFT, such as Europe/Oslo");
  command.add_flag("--trailing-cr", target.trailing_cr, "Send a CR after each frame");
  add_trace_flag(command);
}

void add_target_or_id_options(CLI::App& command, Target& target) {
  add_target_options(command, target);
  auto* address = command.get_option("address");
  address->description(address->get_description() + "; with --config, an id");
  const auto of_a_connection = command.get_options(
      [&](CLI::Option* option) { return option != address && option != command.get_help_ptr(); });
  add_gateway_options(command, target.gateway);
  // CLI11's `excludes` would list each of them in the help of each.
  command.parse_complete_callback([&target, of_a_connection] {
    for (const auto* option : of_a_connection) {
      if (target.is_by_id() && option->count() > 0)
        throw UsageError(
            option->get_name() +
            " is for a display that is given by its address; the gateway has its own connection");
    }
  });
}

}  // namespace planar::app
