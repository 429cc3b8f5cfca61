// Scenes and schedules as JSON, in the form that the configuration takes.
#pragma once

#include "driver/automation/agenda.hpp"
#include "driver/state/programme.hpp"
#include "protocol/support/json_input.hpp"

namespace planar::driver {

protocol::Json scene_json(const Scene& scene);
protocol::Json schedule_json(const Schedule& schedule);
// Its keys are null where nothing is to come.
protocol::Json next_change_json(const std::optional<NextChange>& next);

}  // namespace planar::driver
