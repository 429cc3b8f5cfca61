// Runs a gateway as signals and systemd tell it to.
#pragma once

#include <functional>

#include "app/config/config.hpp"

namespace planar::app {

// Loads the configuration. It is called at the start, and on another thread at each SIGHUP.
using LoadConfig = std::function<Config()>;

// Returns after SIGTERM or SIGINT.
void run_service(const LoadConfig& load);

}  // namespace planar::app
