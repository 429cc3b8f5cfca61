// Reads the entries under `schedules`.
#pragma once

#include "app/files/node.hpp"
#include "driver/automation/agenda.hpp"

namespace planar::app {

inline constexpr std::size_t most_schedules = 500;
inline constexpr std::size_t most_times = 5000;  // of all schedules together
inline constexpr std::size_t most_exceptions = 1000;

// `agenda` has the scenes, and the schedules so far. Whether its targets exist is for check_target().
driver::Schedule read_schedule(const Node::Entry& entry, const driver::Agenda& agenda);
std::vector<const Node*> targets_of_schedule(const Node& schedule);
// `ids` are those of the displays and groups.
void check_target(const Node& target, const std::set<std::string>& ids);

void warn_of_schedules_in_utc(const std::vector<driver::Schedule>& schedules,
                              const std::vector<driver::Settings>& displays);

}  // namespace planar::app
