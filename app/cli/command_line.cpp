#include "app/cli/command_line.hpp"

#include <iostream>
#include <new>

#include "app/cli/shared/subcommands.hpp"
#include "app/files/usage_error.hpp"
#include "driver/state/time_zone.hpp"

namespace planar::app {
namespace {

// The parser is gone before the action runs, so a gateway doesn't carry every subcommand's options for years.
Subcommands::Action parse(int argc, const char* const* argv) {
  CLI::App program("Puts Planar EP-series displays on MQTT.", "planar2mqtt");
  program.set_version_flag("--version", "planar2mqtt " PLANAR2MQTT_VERSION);
  program.require_subcommand(0, 1);
  Subcommands subcommands(program);
  // --help lists them in this order.
  add_run_subcommand(subcommands);
  add_check_subcommand(subcommands);
  add_status_subcommand(subcommands);
  add_doctor_subcommand(subcommands);
  add_homeassistant_subcommand(subcommands);
  add_scan_subcommand(subcommands);
  add_probe_subcommand(subcommands);
  add_get_subcommand(subcommands);
  add_set_subcommand(subcommands);
  add_backup_subcommand(subcommands);
  add_restore_subcommand(subcommands);
  add_history_subcommand(subcommands);
  add_report_subcommand(subcommands);
  add_audit_subcommand(subcommands);
  add_points_subcommand(subcommands);
  add_commands_subcommand(subcommands);
  add_simulate_subcommand(subcommands);

  try {
    program.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return [code = program.exit(error) == 0 ? exit_ok : exit_usage] { return code; };
  }
  if (subcommands.chosen()) return subcommands.chosen();
  std::cerr << program.help();
  return [] { return exit_usage; };
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  driver::tidy_tz_variable();
  start_log(LogStyle::tool, log::Level::warning);
  try {
    return parse(argc, argv)();
  } catch (const UsageError& error) {
    log::error("{}", error.what());
    return exit_usage;
  } catch (const std::bad_alloc&) {
    log::error("there is not enough memory");
    return exit_failed;
  } catch (const std::exception& error) {
    log::error("{}", error.what());
    return exit_failed;
  }
}

}  // namespace planar::app
