// Looks for a display at every baud rate and monitor id, and says in an installer's words why none answers.
#pragma once

#include "driver/state/settings.hpp"
#include "protocol/wire/baud_and_id_search.hpp"
#include "protocol/wire/correlator.hpp"

namespace planar::app {

struct Contact {
  protocol::Tuning tuning{};
  protocol::Dialect dialect{};
  bool on = false;
};

struct NoContact {
  std::string symptom{};  // unreachable, hang-up, silence, echo or garbage
  std::string finding{};
  std::vector<std::string> likely_causes{};
};

Expected<Contact, NoContact> search_for_display(const driver::Settings& settings);

}  // namespace planar::app
