// Reads the entries under `groups`: the groups that have state.
#pragma once

#include <set>

#include "app/files/node.hpp"
#include "driver/state/group_state.hpp"

namespace planar::app {

inline constexpr std::size_t most_listed_groups = 2000;

// `known` are the groups that have members.
driver::GroupSettings read_listed_group(const Node::Entry& entry, const std::set<std::string>& known);

}  // namespace planar::app
