// What the page's editors are given, and the export. docs/http-api.md describes them.
#pragma once

#include "app/config/config.hpp"

namespace planar::app {

// Each of the page's entries is as it was saved, and each locked display as it was understood.
protocol::Json site_document(const Config& config);

// The settings that a scene or a hold may have, with the values of all models.
protocol::Json lasting_settings_document(const Config& config);

// The page's entries, as a configuration.
std::string exported_yaml(const Config& config);

}  // namespace planar::app
