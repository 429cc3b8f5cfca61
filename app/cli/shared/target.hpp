// The display that a subcommand is for.
#pragma once

#include <map>

#include "app/cli/shared/output.hpp"
#include "app/cli/shared/sources.hpp"
#include "app/probe/direct_display.hpp"

namespace planar::app {

// One display, named on the command line: by its address, or by its id in a running gateway.
struct Target {
  std::string address{};
  ConfigSource gateway{};
  // Display keys of a configuration; a value is empty if not given.
  std::map<std::string, std::string> keys{};
  bool trailing_cr = false;
  bool force = false;

  bool is_by_id() const { return !gateway.file.empty() || !gateway.state_dir.empty(); }
};

// Turns the target into settings, with the same checks as for a display in a configuration file.
driver::Settings settings_of(const Target& target);

}  // namespace planar::app
