// Reads the entries under `schedules`.
#pragma once

#include "app/files/node.hpp"
#include "driver/automation/agenda.hpp"

namespace planar::app {

inline constexpr std::size_t most_schedules = 500;
inline constexpr std::size_t most_times = 5000;  // of all schedules together
inline constexpr std::size_t most_exceptions = 1000;

// `agenda` has the scenes, and the schedules so far. `targets` are the ids of the displays and groups, or
// null where a schedule may be for any id.
driver::Schedule read_schedule(const Node::Entry& entry, const driver::Agenda& agenda,
                               const std::set<std::string>* targets);

void warn_of_schedules_in_utc(const std::vector<driver::Schedule>& schedules,
                              const std::vector<driver::Settings>& displays);

}  // namespace planar::app
