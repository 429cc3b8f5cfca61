// Runs this program's `doctor` as a process of its own. Paho's clients share one lock and two threads, so a
// second client in the gateway, trying a broker that is in trouble, would hold the first one up.
#pragma once

#include <vector>

#include "app/web/responses.hpp"

namespace planar::app {

// `options` say which broker, such as `--config FILE`. It blocks for up to 20 s.
HttpResponse run_doctor(std::vector<std::string> options);

}  // namespace planar::app
