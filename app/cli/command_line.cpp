#include "app/cli/command_line.hpp"

#include <algorithm>
#include <iostream>

#include <CLI/CLI.hpp>

#include "app/cli/shared/output.hpp"
#include "app/cli/subcommands.hpp"
#include "app/config/usage_error.hpp"
#include "protocol/link/address.hpp"
#include "protocol/support/text.hpp"
#include "simulator/faults.hpp"

namespace planar::app {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "planar2mqtt " PLANAR2MQTT_VERSION);
    app_.require_subcommand(0, 1);
    add_gateway_commands();
    add_display_commands();
    add_profile_commands();
  }

  int run(int argc, const char* const* argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? exit_ok : exit_usage;
    }
    if (action_) return action_();
    std::cerr << app_.help();
    return exit_usage;
  }

 private:
  CLI::App* add(const char* name, const char* description, LogStyle style, log::Level threshold,
                std::function<int()> action) {
    auto* command = app_.add_subcommand(name, description);
    command->callback([this, style, threshold, action = std::move(action)] {
      start_log(trace_ ? LogStyle::service : style, trace_ ? log::Level::trace : threshold);
      action_ = action;
    });
    return command;
  }

  void add_trace(CLI::App* command) { command->add_flag("--trace", trace_, "Log every frame, decoded"); }

  void add_json(CLI::App* command) {
    command->add_flag_callback("--json", [this] { format_ = Format::json; }, "Print JSON");
  }

  CLI::Option* add_config(CLI::App* command) {
    return command->add_option("-c,--config", source_.file, "The configuration")->type_name("FILE");
  }

  CLI::Option* add_config_or_broker(CLI::App* command) {
    auto* config = add_config(command);
    auto* broker = command->add_option("--broker", source_.broker,
                                       "In place of a configuration, such as mqtt://localhost");
    command->add_option("--base-topic", source_.base_topic, "In place of planar")
        ->type_name("TOPIC")
        ->needs(broker);
    return broker->type_name("URL")->excludes(config);
  }

  CLI::App* add_direct(const char* name, const char* description, log::Level threshold,
                       std::function<int()> action) {
    auto* command = add(name, description, LogStyle::tool, threshold, std::move(action));
    command->add_option("address", target_.address, "HOST, HOST:PORT, or a serial device's path")->required();
    const auto add_key = [&](std::string key, const char* type, const char* help) {
      auto& value = target_.keys[key];
      std::ranges::replace(key, '_', '-');
      command->add_option("--" + key, value, help)->type_name(type);
    };
    add_key("model", "MODEL", "Else it is detected");
    add_key("profile", "FILE", "A command table of your own");
    add_key("baud", "RATE", "Else it is searched for");
    add_key("monitor_id", "ID", "Else it is searched for");
    add_key("timeout", "DURATION", "How long to wait for a reply (1500ms)");
    add_key("gap", "DURATION", "The least pause between commands (0ms)");
    add_key("timezone", "ZONE", "For CLOCK NOW and CLOCK_DRIFT, such as Europe/Oslo");
    command->add_flag("--trailing-cr", target_.trailing_cr, "Send a CR after each frame");
    add_trace(command);
    return command;
  }

  void add_gateway_commands() {
    using log::Level;
    auto* run = add("run", "Run the gateway; SIGHUP reloads its configuration", LogStyle::service,
                    Level::info, [this] { return run_gateway(source_); });
    auto* broker = add_config_or_broker(run);
    run->add_option("--display", source_.displays, "A display; give it once for each")
        ->type_name("ID=ADDRESS")
        ->needs(broker);
    run->add_option("--name", source_.name, "This gateway's name (trial)")->type_name("NAME")->needs(broker);
    add_trace(run);

    auto* check = add("check", "Check a configuration, and print it as understood", LogStyle::tool,
                      Level::info, [this] { return check_config(source_, format_); });
    add_config(check)->required();
    add_json(check);

    auto* status = add("status", "List the fleet, as the broker has it", LogStyle::tool, Level::warning,
                       [this] { return print_status(source_, format_); });
    add_config_or_broker(status);
    add_json(status);

    auto* doctor = add("doctor", "Try the broker as the gateway would use it", LogStyle::tool, Level::error,
                       [this] { return examine_broker(source_, format_); });
    add_config_or_broker(doctor);
    add_json(doctor);

    auto* yaml = add("homeassistant", "Print YAML for a TV card and a dashboard", LogStyle::tool,
                     Level::warning, [this] { return print_home_assistant_yaml(source_, word_); });
    add_config(yaml)->required();
    yaml->add_option("--only", word_, "Print just this part")
        ->check(CLI::IsMember({"media-players", "dashboard"}));
  }

  void add_display_commands() {
    using log::Level;
    auto* probe = add_direct("probe", "Find a display, or say why it doesn't answer; it only reads",
                             Level::error, [this] { return probe_display(target_, flag_, format_); });
    probe->add_flag("--report", flag_, "Read every command, and say which assumptions held");
    add_json(probe);

    auto* get = add_direct("get", "Read from one display, with no broker", Level::warning,
                           [this] { return get_values(target_, words_, format_); });
    get->add_option("commands", words_, "Such as POW VOL; none for everything");
    add_json(get);

    auto* set = add_direct("set", "Write to one display, with no broker", Level::warning,
                           [this] { return set_value(target_, word_, words_, format_); });
    set->add_option("command", word_, "Such as BRI")->required();
    set->add_option("value", words_, "Such as 80")->required();
    set->add_flag("--force", target_.force,
                  "Allow a guarded command, which can cut the link or wipe the display");
    add_json(set);

    add_direct("backup", "Print a display's settings as JSON", Level::warning,
               [this] { return print_backup(target_); });

    auto* restore = add_direct("restore", "Give a display the settings of a backup", Level::warning,
                               [this] { return restore_backup(target_, word_, flag_, format_); });
    restore->add_option("file", word_, "What `backup` printed")->required();
    restore->add_flag("--dry-run", flag_, "List what differs, and write nothing");
    restore->add_flag("--force", target_.force, "Restore guarded settings too, except the IP address");
    add_json(restore);
  }

  void add_profile_commands() {
    const auto add_profile = [this](CLI::App* command) {
      command->add_option("--profile", simulation_.profile, "A command table of your own")->type_name("FILE");
    };
    auto* commands =
        add("commands", "List a model's commands and values", LogStyle::tool, log::Level::warning,
            [this] { return list_commands(simulation_.model, simulation_.profile, format_); });
    commands->add_option("model", simulation_.model, "Such as EP6524K");
    add_profile(commands);
    add_json(commands);
    commands->add_flag_callback(
        "--markdown", [this] { format_ = Format::markdown; }, "Print a Markdown table");

    auto* stand_in = add("simulate", "Run stand-in displays, and print their addresses", LogStyle::service,
                         log::Level::info, [this] { return simulate(simulation_); });
    stand_in->add_option("--model", simulation_.model, "Such as EP6524K")->type_name("MODEL");
    add_profile(stand_in);
    stand_in->add_option("--listen", simulation_.listen, "On TCP; port 0 takes any free one")
        ->type_name("HOST:PORT");
    stand_in->add_option("--pty", simulation_.pty, "On a pseudo-terminal, linked from here")
        ->type_name("PATH");
    stand_in->add_option("--count", simulation_.count, "This many, on consecutive ports or numbered paths")
        ->check(CLI::Range(1, 20'000));
    stand_in->add_option("--baud", simulation_.baud, "Pace the line at this rate")
        ->check(CLI::IsMember(std::vector(protocol::baud_rates.begin(), protocol::baud_rates.end())));
    stand_in
        ->add_option("--monitor-id", simulation_.monitor_ids,
                     "Answer this id alone; give several for a shared line")
        ->check(CLI::Range(0, 255));
    stand_in->add_flag("--standby", simulation_.standby, "Start turned off");
    stand_in->add_option("--warm-up", simulation_.warm_up, "How long it is deaf after POW ON (2s)")
        ->type_name("DURATION");
    stand_in->add_option("--fault", simulation_.faults, "Misbehave: " + simulator::fault_names())
        ->type_name("FAULT");
    add_trace(stand_in);
  }

  CLI::App app_{"Puts Planar EP-series displays on MQTT.", "planar2mqtt"};
  std::function<int()> action_;
  ConfigSource source_;
  Target target_;
  Simulation simulation_;
  Format format_ = Format::text;
  bool trace_ = false;
  // What the one subcommand that runs has besides.
  std::string word_;
  std::vector<std::string> words_;
  bool flag_ = false;
};

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  start_log(LogStyle::tool, log::Level::warning);
  try {
    return CommandLine().run(argc, argv);
  } catch (const UsageError& error) {
    log::error("{}", error.what());
    return exit_usage;
  } catch (const std::exception& error) {
    log::error("{}", error.what());
    return exit_failed;
  }
}

}  // namespace planar::app
