// Adds the options that several subcommands share. The variables that they fill must outlive the parsing.
#pragma once

#include "app/cli/shared/sources.hpp"
#include "app/cli/shared/subcommands.hpp"
#include "app/cli/shared/target.hpp"

namespace planar::app {

void add_trace_flag(CLI::App& command);
void add_json_flag(CLI::App& command, Format& format);
void add_json_and_csv_flags(CLI::App& command, Format& format, const char* csv_help = "Print a sheet");
CLI::Option* add_state_dir_option(CLI::App& command, ConfigSource& source);
// For a subcommand that goes through a gateway.
void add_gateway_options(CLI::App& command, ConfigSource& source);
CLI::Option* add_config_option(CLI::App& command, ConfigSource& source);
// Returns the --broker option, so that the caller can make other options depend on it.
CLI::Option* add_config_or_broker_options(CLI::App& command, ConfigSource& source);
void add_profile_option(CLI::App& command, std::string& file);
// The display's address, and how to speak to it.
void add_target_options(CLI::App& command, Target& target);
// The same, or else its id and the gateway that has it.
void add_target_or_id_options(CLI::App& command, Target& target);

}  // namespace planar::app
