// Reads the top-level `scenes` and `schedules` into an agenda.
#pragma once

#include "app/files/node.hpp"
#include "driver/automation/agenda.hpp"

namespace planar::app {

inline constexpr std::size_t most_schedules = 500;
inline constexpr std::size_t most_times = 5000;  // of all schedules together
inline constexpr std::size_t most_exceptions = 1000;

// With no `displays` at all, as from an inventory that is half saved, a schedule may be for any id.
driver::AgendaPtr read_agenda(const Node& root, const std::vector<driver::Settings>& displays);

}  // namespace planar::app
