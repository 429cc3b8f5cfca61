// A configuration as it was understood, in its own keys. Passwords are hidden.
#pragma once

#include "app/config/config.hpp"

namespace planar::app {

protocol::Json config_json(const Config& config);
protocol::Json display_json(const driver::Settings& display, const homeassistant::EntityChoice& entities);
protocol::Json manage_json(const protocol::Reach& reach);
protocol::Json group_json(const driver::GroupSettings& group);
// Such as `fri 2027-01-01 07:00 Europe/Berlin: day`, in each zone that its displays have.
protocol::Json next_times_json(const driver::Schedule& schedule,
                               const std::vector<driver::Settings>& displays);

}  // namespace planar::app
