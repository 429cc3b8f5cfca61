// Parses the command line, and runs the subcommand that it names.
#pragma once

namespace planar::app {

// Returns the exit code.
int run_command_line(int argc, const char* const* argv);

class Subcommands;

// Each is in the file that is named for the subcommand, with its options.
void add_run_subcommand(Subcommands& subcommands);
void add_check_subcommand(Subcommands& subcommands);
void add_status_subcommand(Subcommands& subcommands);
void add_doctor_subcommand(Subcommands& subcommands);
void add_homeassistant_subcommand(Subcommands& subcommands);
void add_scan_subcommand(Subcommands& subcommands);
void add_probe_subcommand(Subcommands& subcommands);
void add_get_subcommand(Subcommands& subcommands);
void add_set_subcommand(Subcommands& subcommands);
void add_backup_subcommand(Subcommands& subcommands);
void add_restore_subcommand(Subcommands& subcommands);
void add_history_subcommand(Subcommands& subcommands);
void add_report_subcommand(Subcommands& subcommands);
void add_audit_subcommand(Subcommands& subcommands);
void add_points_subcommand(Subcommands& subcommands);
void add_commands_subcommand(Subcommands& subcommands);
void add_simulate_subcommand(Subcommands& subcommands);

}  // namespace planar::app
