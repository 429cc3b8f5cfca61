// The registry of subcommands. Each adds its name, options and action, and parsing picks the action to run.
#pragma once

#include <functional>

#include <CLI/CLI.hpp>

#include "app/cli/shared/exit_codes.hpp"
#include "app/cli/shared/output.hpp"

namespace planar::app {

class Subcommands {
 public:
  // Returns the exit code, or throws UsageError.
  using Action = std::function<int()>;

  explicit Subcommands(CLI::App& program) : program_(program) {}

  // Returns the new subcommand, for the caller to add options to. `action` must own the variables that those
  // options fill, since it is what keeps them alive.
  CLI::App& add(const char* name, const char* description, Action action,
                log::Level threshold = log::Level::warning, LogStyle style = LogStyle::tool) {
    auto& command = *program_.add_subcommand(name, description);
    command.callback([this, &command, threshold, style, action = std::move(action)] {
      const auto* trace = command.get_option_no_throw("--trace");
      const bool traces = trace && trace->as<bool>();
      start_log(style, traces ? log::Level::trace : threshold);
      chosen_ = action;
    });
    return command;
  }

  // Empty until the command line has been parsed, and where it names no subcommand.
  const Action& chosen() const { return chosen_; }

 private:
  CLI::App& program_;
  Action chosen_;
};

}  // namespace planar::app
