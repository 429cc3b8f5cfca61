// Where displays are likely to be: this machine's networks and serial ports. It opens none of them.
#pragma once

#include "app/config/web_keys.hpp"
#include "app/web/http.hpp"

namespace planar::app {

// In a container this machine's networks are not the building's, so the browser's is among them.
std::vector<std::string> networks_to_suggest(const WebSettings& web, const HttpRequest& request);

// By the names that outlast a reboot, where they have such.
std::vector<std::string> serial_ports_to_suggest(const protocol::Reach& reach);

}  // namespace planar::app
