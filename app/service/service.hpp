// Runs a gateway as signals and systemd tell it to.
#pragma once

#include <functional>

#include "app/config/config.hpp"

namespace planar::app {

// Loads the configuration. It is called at the start, and on another thread at each SIGHUP.
using LoadConfig = std::function<Config()>;

// Returns after SIGTERM or SIGINT. `doctor_options` are those that give `doctor` the same broker.
void run_service(const LoadConfig& load, std::vector<std::string> doctor_options);

}  // namespace planar::app
