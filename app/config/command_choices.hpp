// Reads `entities`, which says what Home Assistant is told of, and `states`, which is written alike.
#pragma once

#include "app/files/node.hpp"
#include "protocol/profile/command_choice.hpp"

namespace planar::app {

protocol::CommandChoice read_unchecked_choice(const Node& node, std::string_view key);

// This refuses a listed command that neither a built-in model has, nor any of `own_profiles`. One list may
// serve many models, so a command that only some have is no fault.
protocol::CommandChoice read_command_choice(const Node& node, std::string_view key,
                                            const std::vector<protocol::ProfilePtr>& own_profiles);

}  // namespace planar::app
