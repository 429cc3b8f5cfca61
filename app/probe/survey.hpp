// Finds all that it takes to add the displays at one address: each monitor id, the baud rate, what each is,
// and what an installer should know of it. It only reads.
#pragma once

#include "app/probe/scan.hpp"

namespace planar::app {

using Survey = Expected<std::vector<ScannedDisplay>, NotFound>;

// These use only what `settings` says of the connection.
Survey survey_line(const driver::Settings& settings, const Progress& progress);
// The one display that the settings mean, or else the first that answers.
Survey survey_display(const driver::Settings& settings);

// Presses the remote's INFO key, which shows a box on its screen.
Expected<void> show_info_box(const driver::Settings& settings);

}  // namespace planar::app
