// Parses the command line, and runs the subcommand that it names.
#pragma once

namespace planar::app {

// Returns the exit code.
int run_command_line(int argc, const char* const* argv);

}  // namespace planar::app
