// The document that announces the gateway itself as a device.
#pragma once

#include "homeassistant/discovery/origin.hpp"

namespace planar::homeassistant {

std::string gateway_topic(const Origin& origin);
std::string gateway_document(const Origin& origin);

// A label and the id for each entity that is worth a glance: whether the gateway is connected, its problems,
// and how many displays are offline.
std::vector<std::pair<std::string, std::string>> gateway_highlights(const Origin& origin);

}  // namespace planar::homeassistant
