// Looks for a display at every baud rate and monitor id, and says in an installer's words why none answers.
#pragma once

#include "driver/state/settings.hpp"
#include "protocol/wire/baud_and_id_search.hpp"
#include "protocol/wire/correlator.hpp"

namespace planar::app {

// A callback that is told how far a long job has got.
using Progress = std::function<void(std::size_t done, std::size_t total)>;

struct FoundDisplay {
  protocol::BaudAndId baud_and_id{};
  protocol::Dialect dialect{};
  bool on = false;
};

struct NotFound {
  std::string symptom{};  // unreachable, hang-up, silence, echo or garbage
  std::string finding{};
  std::vector<std::string> likely_causes{};
};

Expected<FoundDisplay, NotFound> search_for_display(const driver::Settings& settings,
                                                    const Progress& progress);

}  // namespace planar::app
