// The identifiers that Home Assistant knows a display and its entities by. They come from the base topic and
// the display's id alone, so they outlast a change of name, address or gateway.
#pragma once

#include <string>
#include <string_view>

#include "mqtt/api/topics.hpp"

namespace planar::homeassistant {

// Fit for a discovery topic or a unique id: each character outside A-Z a-z 0-9 _ - becomes `_`.
std::string identifier(std::string_view text);

// Fit for an entity id: the runs of letters and digits, in lower case, joined by `_`.
std::string slug(std::string_view text);

// Such as `planar_lobby`.
std::string device_identifier(const mqtt::Topics& topics, std::string_view id);

// Such as `planar-gateway-main`. No display's is like it, since those have `_` after the base topic.
std::string gateway_identifier(const mqtt::Topics& topics);

// Quotes `text` as a string literal for a Home Assistant template, so that none of it can run as code.
std::string template_literal(std::string_view text);

}  // namespace planar::homeassistant
