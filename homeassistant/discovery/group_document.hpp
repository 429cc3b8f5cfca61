// The document that announces a group as a device. It offers only what all of the members have.
#pragma once

#include "driver/state/group_state.hpp"
#include "homeassistant/discovery/documents.hpp"

namespace planar::homeassistant {

// The group as if it were one display: a profile of the commands that have a state for the group, cut down to
// the options and ranges that every member takes, and the input names on which all agree. A member without a
// profile may be of any built-in family.
driver::Settings as_one_display(const driver::GroupSettings& group, const std::vector<Device>& members);

// `group` comes from as_one_display().
std::string group_document(const Origin& origin, const driver::Settings& group, bool is_scheduled = false);

}  // namespace planar::homeassistant
